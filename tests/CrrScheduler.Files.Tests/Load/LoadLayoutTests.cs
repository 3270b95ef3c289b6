using CrrScheduler.Calendar;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Files.Load;
using NodaTime;
using static CrrScheduler.Files.Tests.SampleFiles;

namespace CrrScheduler.Files.Tests.Load;

/// <summary>Three days around each clock change, as other systems write them. Each hour's load is its place in time.</summary>
public class LoadLayoutTests
{
    private static readonly MarketCalendar California = CalendarFile.Read(CalendarFile.Default);

    /// <summary>A header, and a row from the hour's start and end in the market's time, and its load.</summary>
    private static readonly Dictionary<string, Func<ZonedDateTime, ZonedDateTime, int, string>> Layouts = new()
    {
        ["Date,Hour Ending,North"] = (start, _, mw) => $"{start:MM/dd/yyyy},{start.Hour + 1:00}:00,{mw}",
        ["Date,Hour,North"] = (start, end, mw) => $"{start:yyyy-MM-dd},{end:H:mm:ss},{mw}",
        ["Date,Hour Beginning,North"] = (start, _, mw) => $"{start:yyyy-MM-dd},{start.Hour},{mw}",
        ["Date,Time,North"] = (start, _, mw) => $"{start:yyyy-MM-dd},{start:h:mm tt},{mw}",
        ["Hour Ending,North"] = (_, end, mw) => $"{end:dd/MM/yyyy HH:mm},{mw}",
        ["timestamp,North"] = (start, _, mw) => $"{start:yyyy-MM-dd HH:mm:ss},{mw}",
        ["Date,North"] = (_, end, mw) => $"{end:yyyy-MM-ddTHH:mm},{mw}",
        ["Time,Interval Start,Interval End,North"] = (start, end, mw) =>
            $"{start:yyyy-MM-dd HH:mmo<m>},{start:yyyy-MM-dd HH:mmo<m>},{end:yyyy-MM-dd HH:mmo<m>},{mw}",
        ["Timestamp (UTC),North"] = (_, end, mw) => $"{end.ToInstant():yyyy-MM-dd HH:mm},{mw}",
        ["zone,owner,datetime,MW"] = (start, _, mw) => $"North,LSE 1,{start.ToInstant()},{mw}",
        ["date,hour,place,load,unit"] = (start, _, mw) => $"{start:yyyy-MM-dd},{start.Hour + 1},North,{mw},MW",
    };

    public static TheoryData<string> Headers { get; } = [.. Layouts.Keys];

    [Theory]
    [MemberData(nameof(Headers))]
    public void Every_layout_gives_the_same_hours(string header)
    {
        // Days past the 12th show whether the day or the month comes first.
        foreach (
            var term in (Term[])[new(new(2027, 3, 13), new(2027, 3, 15)), new(new(2027, 11, 6), new(2027, 11, 13))]
        )
        {
            var starts = California.HoursOf(term).Select(hour => hour.Start).ToList();
            var rows = starts.Select(
                (start, at) =>
                    Layouts[header]
                        (start.InZone(California.Zone), (start + Duration.FromHours(1)).InZone(California.Zone), at)
            );

            var load = Assert.Single(
                LoadFile.Read([Named("load.csv", string.Join('\n', rows.Prepend(header)))], California)
            );

            Assert.Equal("North", load.Series);
            Assert.Equal(starts.Select((start, at) => (start, (decimal)at)), load.Hours());
        }
    }

    [Theory]
    [InlineData("HB")]
    [InlineData("GW_SOLAR")]
    [InlineData("Zone")]
    public void A_series_may_have_a_name_that_other_columns_have(string name) =>
        Assert.Equal(
            Enumerable.Repeat(900.5m, 24),
            Read($"date,hour,{name}", "2027-03-15", Enumerable.Range(1, 24).Select(hour => $"{hour},900.5"))
        );

    // The repeated hour, 3 MW, comes first in each file.
    [Theory]
    [InlineData("DSTFlag", "N", "2,3,Y", "2,2,N", "N")]
    [InlineData("is_dst", "1", "2,3,0", "2,2,1", "0")]
    [InlineData("note", "", "02:00 DST,3,", "02:00,2,", "")]
    [InlineData("note", "", "2*,3,", "2,2,", "")]
    public void A_flag_tells_the_two_hours_of_a_long_day_apart(
        string title,
        string first,
        string later,
        string earlier,
        string rest
    )
    {
        string[] hours =
        [
            later,
            earlier,
            $"1,1,{first}",
            .. Enumerable.Range(3, 22).Select(hour => $"{hour},{hour + 1},{rest}"),
        ];

        Assert.Equal(
            Enumerable.Range(1, 25).Select(mw => (decimal)mw),
            Read($"date,hour,North,{title}", "2027-11-07", hours)
        );
    }

    [Theory]
    [InlineData(3, "")]
    [InlineData(3, "#N/A")]
    [InlineData(2, "NULL")]
    public void The_hour_that_spring_skips_may_have_an_empty_row(int skipped, string cell) =>
        Assert.Equal(
            Enumerable.Range(1, 24).Where(hour => hour != skipped).Select(hour => (decimal)hour),
            Read(
                "date,hour,North",
                "2027-03-14",
                Enumerable.Range(1, 24).Select(hour => $"{hour},{(hour == skipped ? cell : hour)}")
            )
        );

    [Theory]
    [InlineData("date,hour,North", "2027-03-14", "5,\n2027-03-14,6,1", "hour 5): expected a number")]
    [InlineData("date,hour,North", "2027-03-15", "3,\n2027-03-15,4,1", "hour 3): expected a number")]
    [InlineData("date,hour,North", "2027-03-15", "00:15,1", "expected a whole hour such as 01:00")]
    [InlineData("date,hour,zone,kW", "2027-03-15", "1,A,1", "'kW' is not in MW")]
    [InlineData("date,hour,NorthKW", "2027-03-15", "1,1", "'NorthKW' is not in MW")]
    [InlineData("date,hour,zone,low,high", "2027-03-15", "1,A,1,2", "one column must hold the load")]
    [InlineData("date,hour,zone,mw", "2027-03-15", "1,A,1", "2027-03-15 of A, hours 2, 3")]
    [InlineData("date,huor,North", "2027-03-15", "1,1", "there is no column hour, but there is 'huor'")]
    public void What_is_in_doubt_is_refused(string header, string date, string row, string fault) =>
        Assert.Contains(fault, Refusal(() => Read(header, date, [row])));

    private static IReadOnlyList<decimal> Read(string header, string date, IEnumerable<string> rows) =>
        LoadFile
            .Read(
                [Named("load.csv", string.Join('\n', rows.Select(row => $"{date},{row}").Prepend(header)))],
                California
            )
            .Single()
            .Runs.Single()
            .Mw;
}
