using CrrScheduler.Calendar;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Load;
using NodaTime;

namespace CrrScheduler.Files.Load;

/// <summary>Hourly load: <c>date,hour</c> and a column of MW for each series.</summary>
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
        List<LoadDay> days = [];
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
            .Select(same => (Name: same.Key, Days: same.OrderBy(day => day.Date).ToList()))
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

    private static IEnumerable<Fault> Overlaps(List<LoadDay> days) =>
        from pair in days.Zip(days.Skip(1))
        where pair.First.Date == pair.Second.Date
        group pair.First.Date by (Earlier: pair.First.File.Name, Later: pair.Second.File.Name) into both
        select new Fault(
            both.Key.Later,
            $"has load for {Days(both.Min(), both.Max())}, as does {both.Key.Earlier}; give each day once"
        );

    private static IEnumerable<Fault> Gaps(List<LoadDay> days)
    {
        foreach (var (before, after) in days.Zip(days.Skip(1)))
        {
            var first = before.Date.PlusDays(1);
            var last = after.Date.PlusDays(-1);
            if (first > last)
                continue;
            if (ReferenceEquals(before.File, after.File))
                yield return new Fault(after.File.Name, $"every hour of {Days(first, last)} is missing");
            else if (first.Day != 1 || after.Date.Day != 1)
                yield return new Fault(
                    after.File.Name,
                    $"every hour of {Days(first, last)} is missing between {before.File.Name} and this file"
                );
        }
    }

    private static List<LoadRun> Runs(List<LoadDay> days, MarketCalendar calendar) =>
        [
            // Consecutive days are those whose date, less their place in the list, is the same.
            .. from day in days.Index()
            group day.Item by day.Item.Date.PlusDays(-day.Index) into run
            select new LoadRun(calendar.StartOf(run.First().Date), [.. run.SelectMany(day => day.Mw)]),
        ];

    private static string Days(LocalDate first, LocalDate last) =>
        first == last ? Table.Text(first) : $"{new Term(first, last)}";
}
