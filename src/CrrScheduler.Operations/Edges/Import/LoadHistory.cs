using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files;
using CrrScheduler.Files.Load;
using CrrScheduler.Market;
using CrrScheduler.Market.Load;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Edges.Import;

/// <summary>
/// LSEs' metered load. Each calendar year is entered as the historical load of the annual process that rests on it, where a
/// submission of the LSE's own replaces it.
/// </summary>
internal sealed class LoadHistory(CrrDb db, FileStore store, MarketInputs inputs, LoadDesk desk)
{
    /// <returns>How many years were entered.</returns>
    internal async Task<int> ImportAsync(
        string lse,
        IReadOnlyList<InputFile> files,
        Decision decision,
        List<Fault> faults
    )
    {
        var calendar = await inputs.CalendarAsync();
        var yearsBack = (await inputs.RulesAsync()).Annual.HistoryYearsBack;
        var years = (faults.Gather(() => LoadFile.Read(files, calendar)) ?? [])
            .SelectMany(series => series.Hours(), (series, hour) => (series.Series, hour.Start, hour.Mw))
            .GroupBy(hour => calendar.DateOf(hour.Start).Year)
            .ToList();
        foreach (var year in years)
        {
            var load = year.GroupBy(hour => hour.Series, hour => new LoadRun(hour.Start, [hour.Mw]))
                .Select(series => new HourlyLoad(series.Key, [.. series]));
            var file = new InputFile(
                $"{(files is [var only] ? only.Name : $"{MarketFolder.Load}/{lse}")} ({year.Key})",
                LoadFile.Write(load, calendar)
            );
            await faults.GatherAsync(() =>
                desk.EnterAsync(ProcessId.Annual(year.Key + yearsBack), lse, [file], decision)
            );
        }

        return years.Count;
    }

    /// <summary>Only reads the files, for an import that has failed already.</summary>
    internal async Task CheckAsync(IReadOnlyList<InputFile> files, List<Fault> faults)
    {
        var calendar = await inputs.CalendarAsync();
        faults.Gather(() => LoadFile.Read(files, calendar));
    }

    /// <summary>Each LSE's latest historical load for each year.</summary>
    internal async Task<List<InputFile>> ExportAsync()
    {
        var exported = new List<InputFile>();
        foreach (
            var versions in (await db.Set<LoadSubmission>().AsNoTracking().ToListAsync())
                .Where(each => each.Process.IsAnnual)
                .GroupBy(each => (each.Participant, Year: each.Process.Year - each.YearsBack))
        )
        {
            var name = $"{MarketFolder.Load}/{versions.Key.Participant}/{versions.Key.Year}.csv";
            exported.Add(await store.FileAsync(versions.MaxBy(each => (each.Process.Year, each.Version))!.File, name));
        }

        return exported;
    }
}
