using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files;
using CrrScheduler.Files.Load;
using CrrScheduler.Market;
using CrrScheduler.Market.Load;
using CrrScheduler.Operations.Audit;
using CrrScheduler.Operations.Inputs;
using CrrScheduler.Operations.Participants;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Windows;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Load;

/// <summary>Takes LSEs' hourly load forecasts.</summary>
public sealed class LoadDesk(CrrDb db, FileStore files, MarketInputs inputs, MarketWindows windows, Roster roster, AuditLog audit)
{
    /// <summary>Replaces the LSE's earlier submission. Each series is named for a LAP where it serves load.</summary>
    public Task<LoadSubmission> SubmitAsync(ProcessId process, string participant, IReadOnlyList<InputFile> upload, string actor) =>
        windows.WhileOpenAsync(process, Steps.ForecastLoadWindow, participant, async arrived =>
        {
            var lse = await roster.HolderAsync(participant);
            if (lse.Kind != ParticipantKind.Lse)
                throw new BadInputException(participant, "only a load-serving entity submits load");
            var (calendar, rules) = (await inputs.CalendarAsync(), await inputs.RulesAsync());
            var load = ByLap(LoadFile.Read(upload, calendar), lse, upload[0].Name);
            BadInputException.ThrowIfAny(
                from series in load
                from cause in Forecast.Faults(series, calendar, process.Term, rules)
                select new Fault($"{upload[0].Name}, column {series.Series}", cause));

            var file = await files.PutAsync(LoadFile.Write(load, calendar));
            var latest = await LatestAsync(process, participant);
            if (latest?.File == file)
                return latest;
            audit.Record(actor, "submit-load", $"{process}/{participant}", file);
            return db.Add(new LoadSubmission(process, participant, (latest?.Version ?? 0) + 1, file, actor, arrived)).Entity;
        });

    public Task<LoadSubmission?> LatestAsync(ProcessId process, string participant) => db.Set<LoadSubmission>().AsNoTracking()
        .Where(load => load.Process == process && load.Participant == participant).OrderByDescending(load => load.Version).FirstOrDefaultAsync();

    public async Task<IReadOnlyList<HourlyLoad>> ReadAsync(LoadSubmission submission) =>
        LoadFile.Read([await files.FileAsync(submission.File, "load.csv")], await inputs.CalendarAsync());

    private static List<HourlyLoad> ByLap(IReadOnlyList<HourlyLoad> load, Participant lse, string file)
    {
        // With one LAP and one series, the column's name cannot be misread.
        if (lse.Laps is [var only] && load is [var series])
            return [series with { Series = only }];

        BadInputException.ThrowIfAny(
        [
            .. load.Where(each => LapOf(each) is null).Select(each =>
                new Fault($"{file}, column {each.Series}", $"expected a LAP where {lse.Id} serves load: {string.Join(", ", lse.Laps)}")),
            .. lse.Laps.Where(lap => load.All(each => LapOf(each) != lap)).Select(lap => new Fault(file, $"there is no column for {lap}")),
        ]);
        return [.. load.Select(each => each with { Series = LapOf(each)! }).OrderBy(each => each.Series, StringComparer.Ordinal)];

        string? LapOf(HourlyLoad each) => Array.Find(lse.Laps, lap => lap.Equals(each.Series, StringComparison.OrdinalIgnoreCase));
    }
}
