using CrrScheduler.Calendar;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Load;
using NodaTime;

namespace CrrScheduler.Files.Load;

/// <summary>Hourly load: <c>date,hour</c> and a column of MW for each series, or one of the other usual layouts.</summary>
public static class LoadFile
{
    /// <summary>
    /// Joins the files' series by name, in the order in which they first appear. Every day is whole. A series may leave out
    /// whole months between two files, and nothing else.
    /// </summary>
    /// <exception cref="BadInputException">With the faults of all the files.</exception>
    public static IReadOnlyList<HourlyLoad> Read(IEnumerable<InputFile> files, MarketCalendar calendar)
    {
        List<Fault> faults = [];
        List<LoadDays> days = [];
        var areAllRead = true;
        foreach (var file in files)
        {
            try
            {
                days.AddRange(LoadSheet.Read(file, calendar, faults));
            }
            catch (BadInputException refusal)
            {
                faults.AddRange(refusal.Faults);
                areAllRead = false;
            }
        }

        var series = days.GroupBy(day => day.Series, StringComparer.OrdinalIgnoreCase)
            .Select(same => (Name: same.Key, Days: same.OrderBy(day => day.Term.Start).ToList()))
            .ToList();

        // The series of one file share their overlaps and gaps, which are told once. An unread file may fill any gap.
        faults.AddRange(
            series
                .SelectMany(one => Overlaps(one.Days).Concat(areAllRead ? Gaps(one.Days) : []))
                .Distinct()
                .Take(FileLimits.Faults)
        );
        BadInputException.ThrowIfAny(faults);
        return [.. series.Select(one => new HourlyLoad(one.Name, Runs(one.Days, calendar)))];
    }

    /// <summary>
    /// CSV, with hours numbered by the clock. <see cref="Read"/> takes it back if the series cover the same whole days without a
    /// gap: where one lacks an hour that another has, its cell is empty.
    /// </summary>
    public static byte[] Write(IEnumerable<HourlyLoad> loads, MarketCalendar calendar)
    {
        var series = loads.Select(load => (load.Series, Mw: load.Hours().ToDictionary())).ToList();
        var starts = series.SelectMany(one => one.Mw.Keys).ToHashSet();
        var rows =
            from date in starts.Select(calendar.DateOf).Distinct().Order()
            from hour in calendar.HoursOf(new Term(date, date))
            where starts.Contains(hour.Start)
            let cells = series.Select(one => one.Mw.TryGetValue(hour.Start, out var mw) ? mw : (object?)null)
            select (object?[])[date, hour.HourEnding, .. cells];
        return CsvFile.Write(new Table(["date", "hour", .. series.Select(one => one.Series)], rows));
    }

    private static IEnumerable<Fault> Overlaps(List<LoadDays> days) =>
        from pair in WithFurthestBefore(days)
        where pair.After.Term.Start <= pair.Before.Term.End
        let last = LocalDate.Min(pair.Before.Term.End, pair.After.Term.End)
        select new Fault(
            pair.After.File.Name,
            $"has load for {Days(pair.After.Term.Start, last)}, as does {pair.Before.File.Name}; give each day once"
        );

    private static IEnumerable<Fault> Gaps(List<LoadDays> days)
    {
        foreach (var (before, after) in WithFurthestBefore(days))
        {
            var first = before.Term.End.PlusDays(1);
            var last = after.Term.Start.PlusDays(-1);
            if (first > last)
                continue;
            if (ReferenceEquals(before.File, after.File))
                yield return new Fault(after.File.Name, $"every hour of {Days(first, last)} is missing");
            else if (first.Day != 1 || after.Term.Start.Day != 1)
                yield return new Fault(
                    after.File.Name,
                    $"every hour of {Days(first, last)} is missing between {before.File.Name} and this file"
                );
        }
    }

    /// <summary>Each stretch of days but the first, with the one that reaches furthest of those that start before it.</summary>
    private static IEnumerable<(LoadDays Before, LoadDays After)> WithFurthestBefore(List<LoadDays> days)
    {
        var furthest = days[0];
        foreach (var next in days.Skip(1))
        {
            yield return (furthest, next);
            furthest = next.Term.End > furthest.Term.End ? next : furthest;
        }
    }

    private static List<LoadRun> Runs(List<LoadDays> days, MarketCalendar calendar)
    {
        List<List<LoadDays>> runs = [];
        foreach (var next in days)
        {
            if (runs is [.., [.., var last] run] && last.Term.End.PlusDays(1) == next.Term.Start)
                run.Add(next);
            else
                runs.Add([next]);
        }

        return runs.ConvertAll(run => new LoadRun(
            calendar.StartOf(run[0].Term.Start),
            run is [var only] ? only.Mw : [.. run.SelectMany(part => part.Mw)]
        ));
    }

    private static string Days(LocalDate first, LocalDate last) =>
        first == last ? Table.Text(first) : $"{new Term(first, last)}";
}
