using CrrScheduler.Calendar;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using NodaTime;

namespace CrrScheduler.Files.Load;

/// <summary>One series on consecutive days of one file. After a fault, its hours are not to be trusted.</summary>
/// <param name="Mw">In time order.</param>
internal sealed record LoadDays(InputFile File, string Series, Term Term, decimal[] Mw);

/// <summary>Reads one file of hourly load into whole days. An hour is placed by its date and number, never by its row.</summary>
internal sealed class LoadSheet
{
    private readonly InputFile file;
    private readonly MarketCalendar calendar;
    private readonly TableReader table;
    private readonly LoadHours hours;
    private readonly LoadColumns columns;
    private readonly Dictionary<LocalDate, List<MarketHour>> days = [];

    private LoadSheet(InputFile file, MarketCalendar calendar)
    {
        this.file = file;
        this.calendar = calendar;
        var header = LoadHours.FindHeader(file);
        table = new TableReader(header, file.Remarks);
        columns = LoadColumns.Of(header, table);
        hours = new LoadHours(header, table, calendar);
    }

    /// <summary>Adds what is wrong to <paramref name="faults"/>, and gives every day that the file mentions.</summary>
    public static List<LoadDays> Read(InputFile file, MarketCalendar calendar, List<Fault> faults)
    {
        var sheet = new LoadSheet(file, calendar);
        var rows = sheet.ReadRows();

        // Past the limit the reader stops early, and every hour after that would seem to be missing.
        if (sheet.table.Faults.Count > FileLimits.Faults)
            sheet.table.ThrowIfFaulty();
        if (rows.Count == 0 && sheet.table.Faults.Count == 0)
            throw new BadInputException(file.Name, "has no rows of load");

        List<LoadDays> read =
        [
            .. rows.GroupBy(row => row.Series, StringComparer.OrdinalIgnoreCase).SelectMany(sheet.DaysOf),
        ];
        faults.AddRange(sheet.table.Faults);
        return read;
    }

    private List<LoadRow> ReadRows()
    {
        List<LoadRow> rows = [];
        foreach (var row in table.Rows().Where(row => !hours.IsTotal(row)))
        {
            var hour = hours.Of(row);
            var series = columns.Name is { } name ? row.Name(name, known: null) : "";
            if (
                hour is { } given
                && IsSkipped(given)
                && !columns.Mw.Exists(column => NumberText.IsNumber(row.Raw(column)))
            )
                continue;

            // To the kW, as a spreadsheet rounds when it saves three decimals: a workbook and its export then agree.
            var mw = new decimal[columns.Mw.Count];
            for (var at = 0; at < mw.Length; at++)
                mw[at] = decimal.Round(row.Quantity(columns.Mw[at]), 3, MidpointRounding.AwayFromZero);
            if (hour is { } dated)
                rows.Add(new LoadRow(row.Line, series, dated, mw));
        }

        return rows;
    }

    /// <summary>Whether some numbering of a short day has no such hour. If this file's has, the hour is reported missing.</summary>
    private bool IsSkipped(LoadHour hour) =>
        HoursOn(hour.Date) is { Count: < 24 } day && HourNumbering.MayBeSkipped(day, hour.Number);

    private List<MarketHour> HoursOn(LocalDate date) =>
        days.TryGetValue(date, out var day) ? day : days[date] = [.. calendar.HoursOf(new Term(date, date))];

    /// <summary>The rows of one named series, or all the rows where each column is a series.</summary>
    private IEnumerable<LoadDays> DaysOf(IGrouping<string, LoadRow> rows)
    {
        var byDate = rows.GroupBy(row => row.Hour.Date).OrderBy(day => day.Key);
        // Consecutive days are those whose date, less their place in the list, is the same.
        foreach (var run in byDate.Index().GroupBy(day => day.Item.Key.PlusDays(-day.Index), day => day.Item))
        {
            var term = new Term(run.First().Key, run.Last().Key);
            var inOrder = run.SelectMany(day => InTimeOrder([.. day])).Select(row => row.Mw).ToArray();
            foreach (var (at, column) in columns.Mw.Index())
            {
                var series = columns.Name is null ? LoadColumns.SeriesOf(column) : rows.Key;
                yield return new LoadDays(file, series, term, Array.ConvertAll(inOrder, mw => mw[at]));
            }
        }
    }

    private List<LoadRow> InTimeOrder(List<LoadRow> rows)
    {
        var day = HoursOn(rows[0].Hour.Date);
        var date = Table.Text(rows[0].Hour.Date) + (columns.Name is null ? "" : $" of {rows[0].Series}");
        int[] given = [.. rows.Select(row => row.Hour.Number).Where(hour => hour > 0)];
        if (HourNumbering.IsAmbiguous(day, given))
        {
            table.Refuse(
                rows[0].Line,
                $"hour 25 of {date} may be the day's last hour or its repeated one, and that changes "
                    + "their times of use; number the day by the clock, with the repeated hour twice"
            );
        }

        var numbering = HourNumbering.Of(day, given);
        var length = day.Count == 24 ? "" : $" (the clock changes that day, which has {day.Count} hours)";
        var placed = new LoadRow?[day.Count];
        foreach (var row in (day.Count > 24 ? RepeatsLast(rows) : rows).Where(row => row.Hour.Number > 0))
        {
            var number = row.Hour.Number;
            var first = Array.IndexOf(numbering, number);
            var last = Array.LastIndexOf(numbering, number);
            if (first < 0)
                table.Refuse(row.Line, $"{date} has no hour {number}{length}");
            else if (placed[last] is { } other)
                table.Refuse(
                    row.Line,
                    $"{date}, hour {number} is doubled: it is also in {table.LineName(other.Line)}{length}"
                );
            else
                placed[placed[first] is null ? first : last] = row;
        }

        if (numbering.Where((_, at) => placed[at] is null).ToList() is { Count: > 0 } missing)
        {
            var which = missing.Count == 1 ? $"hour {missing[0]} is" : $"hours {string.Join(", ", missing)} are";
            table.Refuse(
                rows.LastOrDefault(row => row.Hour.Number < missing[0], rows[0]).Line,
                $"{date}, {which} missing{length}"
            );
        }

        return [.. placed.OfType<LoadRow>()];
    }

    /// <summary>
    /// A flag may mark the repeated hour, or every hour of daylight time. Either way, of two rows with one number the
    /// earlier is flagged as the day's first hour is.
    /// </summary>
    private static IEnumerable<LoadRow> RepeatsLast(List<LoadRow> rows)
    {
        var first = rows.MinBy(row => row.Hour.Number)!.Hour.Flag;
        return rows.OrderBy(row => row.Hour.IsRepeat ?? row.Hour.Flag != first);
    }

    /// <param name="Series">Empty where each column is a series.</param>
    private sealed record LoadRow(int Line, string Series, LoadHour Hour, decimal[] Mw);
}
