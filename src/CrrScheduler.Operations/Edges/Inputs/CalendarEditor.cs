using CrrScheduler.Files;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Edges.Scheduling;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Edges.Inputs;

internal sealed class CalendarEditor(CalendarEdits edits) : InputEditor
{
    public override InputKind Kind => InputKind.Calendar;

    public override Task<FileSet> ReadAsync(IReadOnlyList<InputFile> upload) =>
        Task.FromResult(new FileSet([Only(upload)]));

    public override async Task<Consequences> WeighAsync(FileSet proposed, IReadOnlyList<InputDifference> differences)
    {
        var calendar = CalendarFile.Read(proposed.Files.Single());
        var preview = await edits.PreviewAsync(proposed.Files.Single());
        var found = new Consequences();
        found.Effects.AddRange(
            preview.Shifts.Select(shift => new InputEffect(shift.Title, $"moves to {calendar.Format(shift.To)}"))
        );
        found.Warnings.AddRange(preview.Warnings.Concat(preview.Changes));
        return found;
    }

    public override Task PutAsync(FileSet proposed, Decision decision) =>
        edits.ImportAsync(proposed.Files.Single(), decision);
}
