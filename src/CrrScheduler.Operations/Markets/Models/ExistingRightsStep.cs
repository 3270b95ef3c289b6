using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files;
using CrrScheduler.Files.Holdings;
using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using NodaTime;

namespace CrrScheduler.Operations.Markets.Models;

/// <summary>Releases the year's model again, with the ownership rights and contracts that its clearings take as fixed.</summary>
internal sealed class ExistingRightsStep(
    CrrDb db,
    FileStore files,
    MarketInputs inputs,
    ReleasedModels released,
    CrrLedger ledger,
    Outbox outbox,
    IClock clock
) : StepAction
{
    public override bool CarriesOut(ProcessId process, string step) => step == Steps.ExistingRights;

    public override async Task<string> ApplyAsync(Step step)
    {
        var calendar = await inputs.CalendarAsync();
        var revision = await released.NextRevisionAsync(step.Process, step.Name);
        var rights = (await ledger.DuringAsync(step.Process.Term)).FindAll(crr => crr.IsExistingRight);
        foreach (var (period, tou) in calendar.SlotsOf(step.Process))
        {
            var model = await files.FolderAsync(
                (await released.FindAsync(step.Process, Steps.Fnm, period, tou)).Folder
            );
            var listed = HoldingsFile.TableFor(
                calendar,
                rights.Where(crr => crr.Touches(calendar.HoursOf(period, tou)))
            );
            var folder = await files.PutAsync(
                new FileSet([.. model.Files, new InputFile("existing-rights.csv", CsvFile.Write(listed))])
            );
            db.Add(new Release(step.Process, step.Name, revision, period, tou, folder, clock.GetCurrentInstant()));
        }

        var outcome = $"Existing rights (TOR and ETC) fixed for the year: {rights.Count}.";
        var news = revision == 1 ? "released" : $"reissued as revision {revision}";
        outbox.NotifyEveryone(
            $"{step.Id}/{revision}",
            Topic.Releases,
            $"{step.Process.Title}: existing rights are {news}",
            $"{outcome} Those who signed the non-disclosure agreement can download them with the network model."
        );
        return outcome;
    }
}
