using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow.Windows;

namespace CrrScheduler.Operations.Edges.Portal;

/// <summary>An LSE's load files: the one to fill in, and the one that stands.</summary>
internal sealed class OwnLoad(LoadDesk desk, MarketWindows windows, MarketInputs inputs, FileStore files)
{
    /// <summary>Every hour that is asked for, with the clock changes in place, and an empty column for each series.</summary>
    public async Task<Table> TemplateAsync(ProcessId process, string participant)
    {
        await windows.GetAsync(process, LoadDesk.WindowOf(process));
        var request = await desk.RequestAsync(process, participant);
        return new Table(
            ["date", "hour", .. request.Series],
            (await inputs.CalendarAsync())
                .HoursOf(request.Term)
                .Select(hour => (object?[])[hour.Date, hour.HourEnding, .. new object?[request.Series.Count]])
        );
    }

    public async Task<LoadSubmission> ReceiptAsync(ProcessId process, string participant) =>
        await desk.LatestAsync(process, participant)
        ?? throw new BadInputException(
            FaultCodes.NotFound,
            process.Title,
            $"you have submitted no {LoadDesk.NameOf(process)}"
        );

    /// <summary>The load as it was understood: the bytes that the receipt's hash is of.</summary>
    public async Task<InputFile> FileAsync(ProcessId process, string participant) =>
        await files.FileAsync((await ReceiptAsync(process, participant)).File, $"load-{process}.csv");
}
