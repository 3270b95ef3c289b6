using System.Globalization;
using CrrScheduler.Calendar;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Prices;
using NodaTime;

namespace CrrScheduler.Files.Prices;

/// <summary>
/// Which hour a row means. OASIS gives the market's date and hour ending, with 25 for the hour that a long day repeats, and the
/// hour's start in GMT. Either is enough; a row that has both must agree with itself.
/// </summary>
internal sealed class OasisHours
{
    private static readonly Column Start = Column.Optional("intervalstarttime_gmt", "interval start");
    private static readonly Column Date = Column.Optional("opr_dt", "date", "operating date", "trade date");
    private static readonly Column Hour = Column.Optional(
        "opr_hr",
        "hour",
        "hr",
        "he",
        "hour ending",
        "operating hour"
    );

    private static readonly string[] TimeFormats =
    [
        "yyyy-MM-dd'T'HH:mm:ss.FFFK",
        "yyyy-MM-dd'T'HH:mmK",
        "yyyy-MM-dd H:mm:ss.FFFK",
        "yyyy-MM-dd H:mmK",
        "yyyy-MM-dd",
    ];

    private readonly MarketCalendar calendar;
    private readonly Dictionary<(string Start, string Date, string Hour), MarketHour> known = [];
    private readonly bool isDated;

    public OasisHours(InputFile file, TableReader table, MarketCalendar calendar)
    {
        this.calendar = calendar;
        isDated = table.Has(Date) && table.Has(Hour);
        if (!isDated && !table.Has(Start))
            throw new BadInputException(file.Name, "expected the columns OPR_DT and OPR_HR, or INTERVALSTARTTIME_GMT");
    }

    public static IEnumerable<Column> Columns => [Start, Date, Hour];

    /// <summary>Null after a fault.</summary>
    public MarketHour? Of(Row row)
    {
        var key = (row.Raw(Start), row.Raw(Date), row.Raw(Hour));
        if (known.TryGetValue(key, out var hour))
            return hour;
        return Read(row) is { } read ? known[key] = read : null;
    }

    /// <summary>The hour's place in a month that it must lie in; 0 after a fault.</summary>
    public int IndexIn(MonthPrices month, Row row)
    {
        if (Of(row) is not { } hour)
            return 0;
        if (month.Month.Term.Contains(hour.Date))
            return month.IndexOf(hour.Start);
        row.Refuse($"{Table.Text(hour.Date)} is not in {month.Month.Title}");
        return 0;
    }

    private MarketHour? Read(Row row)
    {
        var timed = HourStarting(row.Raw(Start));
        if (!isDated)
            return timed ?? row.Expected<MarketHour?>(Start, "an hour's start such as 2027-03-01T08:00:00-00:00", null);

        var date = row.Date(Date);
        var number = row.WholeNumber(Hour, least: 1, most: 25);
        if (!row.IsSound)
            return null;
        var day = HoursOn(date);
        if (timed is { } hour)
        {
            // Files number the hours of a clock-change day in several ways, so there the start decides.
            if (hour.Date == date && (hour.HourEnding == number || day.Count != 24))
                return hour;
            row.Refuse(
                Start,
                $"is hour {hour.HourEnding} of {Table.Text(hour.Date)}, not hour {number} of {Table.Text(date)}"
            );
            return null;
        }

        var at =
            number == 25
                ? day.FindIndex(each => day.Find(first => first.HourEnding == each.HourEnding) != each)
                : day.FindIndex(each => each.HourEnding == number);
        if (at >= 0)
            return day[at];
        row.Refuse(Hour, $"{Table.Text(date)} has no hour {number}");
        return null;
    }

    /// <summary>Null also where a spreadsheet has rewritten the time in its own way.</summary>
    private MarketHour? HourStarting(string text)
    {
        if (
            !DateTimeOffset.TryParseExact(
                text,
                TimeFormats,
                CultureInfo.InvariantCulture,
                DateTimeStyles.AssumeUniversal,
                out var time
            ) || time.Year is < 1901 or > 2998
        )
            return null;
        var start = Instant.FromDateTimeOffset(time);
        var day = HoursOn(calendar.DateOf(start));
        return day.FindIndex(hour => hour.Start == start) is >= 0 and var at ? day[at] : null;
    }

    private List<MarketHour> HoursOn(LocalDate date) => [.. calendar.HoursOf(new Term(date, date))];
}
