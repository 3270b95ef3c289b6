using System.Text.RegularExpressions;
using CrrScheduler.Calendar;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using NodaTime;

namespace CrrScheduler.Files.Load;

/// <summary>One series on one day in one file. After a fault, its hours are not to be trusted.</summary>
/// <param name="Mw">In time order.</param>
internal sealed record LoadDay(InputFile File, string Series, LocalDate Date, decimal[] Mw);

/// <summary>Reads one file of hourly load into whole days. An hour is placed by its date and number, never by its row.</summary>
internal static partial class LoadSheet
{
    private static readonly Column Date = new("date", "day", "trade date", "operating date", "opr dt");
    private static readonly Column Hour = new(
        "hour",
        "hr",
        "he",
        "hour ending",
        "trade hour",
        "operating hour",
        "opr hr"
    );
    private static readonly HashSet<string> NotSeries =
    [
        "note",
        "remark",
        "comment",
        "weekday",
        "dayofweek",
        "tou",
        "year",
        "month",
    ];

    /// <summary>Adds what is wrong to <paramref name="faults"/>, and gives every day that the file mentions.</summary>
    public static List<LoadDay> Read(InputFile file, MarketCalendar calendar, List<Fault> faults)
    {
        var table = new TableReader(file, Date, Hour);
        var series = table.OtherColumns.Where(column => !IsNotASeries(column.Name)).ToList();
        table.ThrowIfFaulty();
        BadInputException.ThrowIfAny(HeaderCauses(file, series).Select(cause => new Fault(file.Name, cause)));

        List<LoadRow> rows = [];
        foreach (var row in table.Rows().Where(row => !IsTotal(row)))
        {
            var date = row.Date(Date);
            var isDated = row.IsSound;
            row.Label = isDated ? Table.Text(date) : null;
            var hour = HourOf(row);
            row.Label = row.IsSound ? $"{row.Label}, hour {hour}" : row.Label;

            // To the kW, as a spreadsheet rounds when it saves three decimals: a workbook and its export then agree.
            decimal[] mw =
            [
                .. series.Select(column => decimal.Round(row.Quantity(column), 3, MidpointRounding.AwayFromZero)),
            ];
            if (isDated)
                rows.Add(new LoadRow(row.Line, date, hour, mw));
        }

        // Past the limit the reader stops early, and every hour after that would seem to be missing.
        if (table.Faults.Count > FileLimits.Faults)
            table.ThrowIfFaulty();
        if (rows.Count == 0 && table.Faults.Count == 0)
            throw new BadInputException(file.Name, "has no rows of load");

        List<LoadDay> days = [];
        var names = series.Select(column => InMw().Replace(column.Name, "")).ToList();
        foreach (var day in rows.GroupBy(row => row.Date))
        {
            var inOrder = InTimeOrder([.. day], [.. calendar.HoursOf(new Term(day.Key, day.Key))], table);
            days.AddRange(
                names.Select((name, at) => new LoadDay(file, name, day.Key, [.. inOrder.Select(row => row.Mw[at])]))
            );
        }

        faults.AddRange(table.Faults);
        return days;
    }

    private static IEnumerable<string> HeaderCauses(InputFile file, List<Column> series)
    {
        if (series.Count == 0)
        {
            yield return "has no load; expected rows under date, hour, and a titled column of MW for each series";
            yield break;
        }

        // A sentence over an empty column is a note. A name over one is a series whose load was lost.
        var header = Header.Find(file, [Date, Hour]);
        var unread = header.Titles.Where(
            (_, at) => !header.Claimed.Contains(at) && !series.Exists(one => one.Position == at)
        );
        foreach (
            var title in unread.Where(title => title.Length > 0 && title.Split(' ').Length <= 3 && !IsNotASeries(title))
        )
            yield return $"the column {Names.Quote(title)} is empty; give its load, or remove it";
        foreach (var column in series.Where(column => OtherUnit().IsMatch(column.Name)))
            yield return $"the column {Names.Quote(column.Name)} is not in MW; convert it";
    }

    // Known by title alone: a column judged by its cells could be a series that is all error text.
    private static bool IsNotASeries(string title) => NotSeries.Contains(Column.Key(title).TrimEnd('s'));

    // Passing over one loses nothing: had it been an hour, that hour is reported missing.
    private static bool IsTotal(Row row) =>
        NonDataRows.SaysTotal(row.Raw(Date)) || NonDataRows.SaysTotal(row.Raw(Hour));

    /// <summary>0 after a fault.</summary>
    private static int HourOf(Row row) =>
        NamedHour().Match(row.Raw(Hour)) is { Success: true } named
            ? int.Parse(named.Groups["hour"].ValueSpan, provider: null)
            : row.WholeNumber(Hour, least: 1, most: 25);

    private static List<LoadRow> InTimeOrder(List<LoadRow> rows, List<MarketHour> hours, TableReader table)
    {
        var date = Table.Text(rows[0].Date);
        int[] given = [.. rows.Select(row => row.Hour).Where(hour => hour > 0)];
        if (HourNumbering.IsAmbiguous(hours, given))
        {
            table.Refuse(
                rows[0].Line,
                $"hour 25 of {date} may be the day's last hour or its repeated one, and that changes "
                    + "which are on-peak; number the day by the clock, with the repeated hour twice"
            );
        }

        var numbering = HourNumbering.Of(hours, given);
        var length = hours.Count == 24 ? "" : $" (the clock changes that day, which has {hours.Count} hours)";
        var placed = new LoadRow?[hours.Count];
        foreach (var row in rows.Where(row => row.Hour > 0))
        {
            var first = Array.IndexOf(numbering, row.Hour);
            var last = Array.LastIndexOf(numbering, row.Hour);
            if (first < 0)
                table.Refuse(row.Line, $"{date} has no hour {row.Hour}{length}");
            else if (placed[last] is { } other)
                table.Refuse(
                    row.Line,
                    $"{date}, hour {row.Hour} is doubled: it is also in {table.LineName(other.Line)}{length}"
                );
            else
                placed[placed[first] is null ? first : last] = row;
        }

        if (numbering.Where((_, at) => placed[at] is null).ToList() is { Count: > 0 } missing)
        {
            var which = missing.Count == 1 ? $"hour {missing[0]} is" : $"hours {string.Join(", ", missing)} are";
            table.Refuse(
                rows.LastOrDefault(row => row.Hour < missing[0], rows[0]).Line,
                $"{date}, {which} missing{length}"
            );
        }

        return [.. placed.OfType<LoadRow>()];
    }

    [GeneratedRegex(@"(?<=\S) *[(\[]MWh?[)\]]$", RegexOptions.IgnoreCase)]
    private static partial Regex InMw();

    [GeneratedRegex(@"(?<![a-z])[kg]wh?[)\]]?$", RegexOptions.IgnoreCase)]
    private static partial Regex OtherUnit();

    [GeneratedRegex("^HE ?(?<hour>0?[1-9]|1[0-9]|2[0-5])$", RegexOptions.IgnoreCase)]
    private static partial Regex NamedHour();

    private sealed record LoadRow(int Line, LocalDate Date, int Hour, decimal[] Mw);
}
