using System.Text.RegularExpressions;
using CrrScheduler.Calendar;
using CrrScheduler.Files.Tables;
using NodaTime;

namespace CrrScheduler.Files.Load;

/// <summary>The hour that a row of load gives.</summary>
/// <param name="Number">The hour ending as the file counts it; 0 after a fault.</param>
/// <param name="IsRepeat">Whether it is the second hour with its number, where the row itself shows that.</param>
/// <param name="Flag">The cell of a daylight saving column. Systems disagree on what it marks.</param>
internal readonly record struct LoadHour(LocalDate Date, int Number, bool? IsRepeat = null, string Flag = "");

/// <summary>Reads when each row of load is: from a date and an hour, or from one column that has both.</summary>
internal sealed partial class LoadHours
{
    private static readonly Column Date = new(
        "date",
        "day",
        "trade date",
        "operating date",
        "opr dt",
        "delivery date",
        "oper day"
    );
    private static readonly Column Hour = new(
        "hour",
        "hr",
        "he",
        "hour ending",
        "trade hour",
        "operating hour",
        "opr hr",
        "hour end",
        "hr end"
    );

    private static readonly string[] Starts =
    [
        "hour beginning",
        "hb",
        "hour start",
        "hour starting",
        "interval start",
        "interval beginning",
        "interval start time",
        "start time",
        "datetime beginning",
    ];

    private static readonly string[] Ends =
    [
        "hour ending",
        "he",
        "interval end",
        "interval ending",
        "interval end time",
        "end time",
        "datetime ending",
    ];
    private static readonly string[] Moments = ["timestamp", "datetime", "time", "hour", "local time"];

    /// <summary>Best first: a time in UTC leaves no doubt about the hours of a clock change.</summary>
    private static readonly Column[] Times =
    [
        .. from zones in (string[][])
            [
                ["utc", "gmt"],
                ["", "local"],
            ]
        from names in (string[][])[Starts, Ends, Moments]
        select new Column(names[0] + zones[0], [.. names.SelectMany(_ => zones, (name, zone) => name + zone)]),
    ];

    private static readonly HashSet<string> TimeKeys = [.. Times.Append(Date).SelectMany(column => column.Keys)];
    private static readonly HashSet<string> FlagKeys =
    [
        "dst",
        "dstflag",
        "isdst",
        "daylightsaving",
        "daylightsavings",
        "daylightsavingtime",
        "repeatedhour",
        "repeatedhourflag",
        "repeathourflag",
    ];

    private readonly MarketCalendar calendar;
    private readonly Column time;
    private readonly Column? date;
    private readonly Column? flag;
    private readonly bool isUtc;
    private readonly bool marksStart;
    private LoadHour previous;

    public LoadHours(Header header, TableReader table, MarketCalendar calendar)
    {
        this.calendar = calendar;
        time = header.Columns[^1];
        date = header.Columns.Length > 1 ? Date : null;
        flag = table.OtherColumns.FirstOrDefault(column => FlagKeys.Contains(Column.Key(column.Name)));
        var title = Column.Key(table.TitleOf(time));
        isUtc = title.EndsWith("utc", StringComparison.Ordinal) || title.EndsWith("gmt", StringComparison.Ordinal);
        marksStart = IsOneOf(Starts) || (!IsOneOf(Ends) && BeginsAtMidnight(header, table));

        bool IsOneOf(string[] names) => names.Any(name => title.StartsWith(Column.Key(name), StringComparison.Ordinal));
    }

    /// <summary>The columns that say when a row is.</summary>
    public static Header FindHeader(InputFile file)
    {
        var header = Header.Find(
            file,
            [
                [Date, Hour],
                .. Times.SelectMany(time =>
                    (Column[][])
                        [
                            [Date, time],
                            [time],
                        ]
                ),
                [Date],
            ]
        );
        // A lone column that holds no times is half of a date and an hour, so say which half is missing.
        return
            header.Columns.Length == 1 && !header.CellsAt(header.Required[0]).Take(10).Any(cell => cell.Contains(':'))
            ? Header.Find(file, [Date, Hour])
            : header;
    }

    /// <summary>Whether a further column only says again when the row is.</summary>
    public static bool IsAboutTime(string title) =>
        Column.Key(title) is var key && (TimeKeys.Contains(key) || FlagKeys.Contains(key));

    // Passing over one loses nothing: had it been an hour, that hour is reported missing.
    public bool IsTotal(Row row) =>
        NonDataRows.SaysTotal(row.Raw(time)) || (date is not null && NonDataRows.SaysTotal(row.Raw(date)));

    /// <summary>Null where not even the day can be read.</summary>
    public LoadHour? Of(Row row)
    {
        var cell = row.Raw(time);
        var clock = ClockOf(cell);
        if (clock is null && date is null)
            return row.Expected<LoadHour?>(time, "a date and a whole hour such as 2027-03-15 01:00", null);
        var day = clock is { Date: [_, ..] text } ? row.Date(time, text) : row.Date(date ?? time);
        if (!row.IsSound)
            return null;

        row.Label = Table.Text(day);
        var hour = clock is { } given ? ByClock(row, day, given) : ByNumber(row, day, cell);
        if (row.IsSound)
            row.Label = $"{Table.Text(hour.Date)}, hour {hour.Number}";
        return previous = flag is null ? hour : hour with { Flag = row.Raw(flag) };
    }

    [GeneratedRegex(@"^(H[EB] ?)?(?<hour>[01]?[0-9]|2[0-5]) ?(?<mark>\*|X|DST)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Numbered();

    /// <summary>A workbook's midnight has no time, so a lone date is one where no other column has the date.</summary>
    private TimeText? ClockOf(string cell) =>
        TimeText.Read(cell)
        ?? ((date is null || time != Hour) && DateText.Read(cell) != default ? new(cell, 0, null, "") : null);

    /// <summary>Days are whole, so the earliest time shows whether a title such as "timestamp" means starts or ends.</summary>
    private bool BeginsAtMidnight(Header header, TableReader table)
    {
        if (!header.CellsAt(header.PositionOf(time)).Take(10).Any(cell => cell.Contains(':')))
            return false;
        var scout = new TableReader(header, remarks: null);
        LocalDateTime? earliest = null;
        LocalDateTime? last = null;
        foreach (var row in scout.Rows())
        {
            if (ClockOf(row.Raw(time)) is not { } clock)
                continue;
            var day = clock.Date.Length > 0 ? row.Date(time, clock.Date) : row.Date(date ?? time);
            if (!row.IsSound)
                continue;
            var local = InstantOf(day, clock)?.InZone(calendar.Zone).LocalDateTime ?? At(day, clock);
            var isOwnDaysEnd = local.Hour == 0 && last == local.PlusHours(23);
            if (earliest is null || (local < earliest && !isOwnDaysEnd))
                earliest = local;
            last = local;
        }

        var isStart = earliest?.Hour == 0;
        table.Remark(
            $"{table.TitleOf(time)} was read as the {(isStart ? "start" : "end")} of each hour, since the first is "
                + $"{earliest?.Hour:00}:00 in the market's time."
        );
        return isStart;
    }

    private static LocalDateTime At(LocalDate day, TimeText clock) => day.AtMidnight().PlusHours(clock.Hour);

    private Instant? InstantOf(LocalDate day, TimeText clock) =>
        (clock.Offset ?? (isUtc ? Offset.Zero : null)) is { } offset
            ? At(day, clock).WithOffset(offset).ToInstant()
            : null;

    private LoadHour ByNumber(Row row, LocalDate day, string cell)
    {
        if (isUtc)
            return new(day, row.Expected(time, "a time such as 08:00", 0));
        var shift = marksStart ? 1 : 0;
        if (
            Numbered().Match(cell) is { Success: true } named
            && int.Parse(named.Groups["hour"].ValueSpan, provider: null) + shift is >= 1 and <= 25 and var number
        )
            return new(day, number, named.Groups["mark"].Success ? true : null);
        var whole = cell.Contains(':')
            ? row.Expected(time, "a whole hour such as 01:00", 0)
            : row.WholeNumber(time, 1 - shift, 25 - shift);
        return new(day, row.IsSound ? whole + shift : 0);
    }

    private LoadHour ByClock(Row row, LocalDate day, TimeText clock)
    {
        if (InstantOf(day, clock) is { } instant)
        {
            var start = marksStart ? instant : instant - Duration.FromHours(1);
            var local = start.InZone(calendar.Zone);
            return local.Minute == 0
                ? new(
                    local.Date,
                    local.Hour + 1,
                    (start - Duration.FromHours(1)).InZone(calendar.Zone).Hour == local.Hour
                )
                : new(day, row.Expected(time, "a whole hour of the market's time", 0));
        }

        bool? isRepeat = clock.Mark.Length > 0 ? true : null;
        if (marksStart)
            return clock.Hour < 24
                ? new(day, clock.Hour + 1, isRepeat)
                : new(day, row.Expected(time, "an hour's start, from 00:00 to 23:00", 0));
        if (clock.Hour > 0)
            return new(day, clock.Hour, isRepeat);

        // Midnight ends the day before, unless a spreadsheet has turned this day's 24:00 into it.
        return previous.Date == day && previous.Number == 23 ? new(day, 24) : new(day.PlusDays(-1), 24);
    }
}
