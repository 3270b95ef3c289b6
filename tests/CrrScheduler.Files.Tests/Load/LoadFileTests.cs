using System.Globalization;
using System.Text;
using CrrScheduler.Calendar;
using CrrScheduler.Files.Load;
using CrrScheduler.Files.Tests.Calendars;
using CrrScheduler.Market;
using CrrScheduler.Market.Load;
using NodaTime;

namespace CrrScheduler.Files.Tests.Load;

public class LoadFileTests
{
    private const string Autumn = "2024-11-03";
    private const string Spring = "2025-03-09";

    private static readonly MarketCalendar Caiso = EditedCalendar.Original.Read();

    [Theory]
    [InlineData(Spring, "1 3-24")]
    [InlineData(Spring, "1 2 4-24")]
    [InlineData(Spring, "1-23")]
    [InlineData(Autumn, "1 1-24")]
    [InlineData(Autumn, "1 2 2-24")]
    [InlineData(Autumn, "1 2 25 3-24")]
    [InlineData(Autumn, "1-25")]
    public void EveryNumberingOfAClockChangeGivesTheSameHours(string date, string hours)
    {
        var run = Assert.Single(Assert.Single(Read(Csv(Day(date, hours)))).Runs);

        Assert.Equal(
            date == Spring ? Instant.FromUtc(2025, 3, 9, 8, 0) : Instant.FromUtc(2024, 11, 3, 7, 0),
            run.Start
        );
        Assert.Equal(Enumerable.Range(1, date == Spring ? 23 : 25).Select(place => (decimal)place), run.Mw);
    }

    [Theory]
    [InlineData("2024-11-12", "1-4 6-24", "line 5: 2024-11-12, hour 5 is missing")]
    [InlineData("2024-11-12", "1-22", "2024-11-12, hours 23, 24 are missing")]
    [InlineData("2024-11-12", "1-5 5-24", "line 7: 2024-11-12, hour 5 is doubled: it is also in line 6")]
    [InlineData("2024-11-12", "1-5 5 7-24", "hour 6 is missing")]
    [InlineData("2024-11-12", "1-25", "2024-11-12 has no hour 25")]
    [InlineData("2024-11-12", "0-23", "(2024-11-12): expected a whole number from 1 to 25, found '0'")]
    [InlineData(Spring, "1-24", "the clock changes that day, which has 23 hours")]
    [InlineData(Spring, "1 3-9 11-24", "2025-03-09, hour 10 is missing")]
    [InlineData(Spring, "1-9 11-24", "2025-03-09, hour 10 is missing")]
    [InlineData(Autumn, "1-24", "missing (the clock changes that day, which has 25 hours)")]
    [InlineData(Autumn, "1-9 9-24", "2024-11-03, hour 9 is doubled")]
    [InlineData(Autumn, "1 1 2 2-24", "is doubled")]
    public void AWrongCountOfHoursIsRefusedByDateAndHour(string date, string hours, string fault) =>
        Assert.Contains(fault, Refusal(Csv(Day(date, hours))), StringComparison.Ordinal);

    [Theory]
    [InlineData("", "an empty cell")]
    [InlineData("#N/A", "'#N/A'")]
    [InlineData("NaN", "'NaN'")]
    public void ACellThatIsNoNumberIsNeverZero(string cell, string shown) =>
        Assert.Equal(
            $"load.csv, line 6, column North (2024-11-12, hour 5): expected a number, found {shown}",
            Refusal(Csv(Day("2024-11-12").Select(row => row.Replace(",5,5", $",5,{cell}", StringComparison.Ordinal))))
        );

    [Fact]
    public void RowsMayComeInAnyOrder()
    {
        string[] rows = [.. Day("2025-03-08"), .. Day(Spring, "1 3-24"), .. Day("2025-03-10")];
        var expected = Read(Csv(rows))[0].Hours().ToList();

        new Random(7).Shuffle(rows);

        Assert.Equal(expected, Read(Csv(rows))[0].Hours());
        Assert.Equal((Instant.FromUtc(2025, 3, 11, 6, 0), 24m), expected[^1]);
    }

    [Fact]
    public void FilesJoinAndMayLeaveOutWholeMonths()
    {
        var load = Assert.Single(
            Read(Csv(Day("2025-01-01")), Csv(Day("2024-11-30"), title: "NORTH"), Csv(Day("2024-11-29")))
        );

        Assert.Equal(
            [(Instant.FromUtc(2024, 11, 29, 8, 0), 48), (Instant.FromUtc(2025, 1, 1, 8, 0), 24)],
            load.Runs.Select(run => (run.Start, run.Mw.Count))
        );
    }

    [Fact]
    public void AMissingDayIsRefused()
    {
        Assert.Equal(
            "load.csv: every hour of 2024-11-12 is missing",
            Refusal(Csv([.. Day("2024-11-11"), .. Day("2024-11-13")]))
        );
        Assert.Equal(
            "load.csv: every hour of 2024-12-01 to 2024-12-31 is missing",
            Refusal(Csv([.. Day("2024-11-30"), .. Day("2025-01-01")]))
        );
        Assert.Equal(
            "b.csv: every hour of 2024-11-30 is missing between a.csv and this file",
            Refusal(Csv(Day("2024-11-29"), "a.csv"), Csv(Day("2024-12-01"), "b.csv"))
        );
    }

    [Fact]
    public void FilesMayShareADayOnlyForDifferentSeries()
    {
        var north = Csv(Day("2024-11-12"), "a.csv");

        Assert.Equal(
            ["North", "South"],
            Read(north, Csv(Day("2024-11-12"), title: "South")).Select(load => load.Series)
        );
        Assert.Equal(
            "b.csv: has load for 2024-11-12, as does a.csv; give each day once",
            Refusal(north, north with { Name = "b.csv" })
        );
    }

    [Fact]
    public void Hour25AtTheEndIsRefusedWhereItCouldMoveLoadOnPeak()
    {
        var everyDay = EditedCalendar.Original.With("Monday to Saturday", "Monday to Sunday").Read();

        var refusal = Assert.Throws<BadInputException>(() => LoadFile.Read([Csv(Day(Autumn, "1-25"))], everyDay));

        Assert.Contains("hour 25 of 2024-11-03 may be", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(3, LoadFile.Read([Csv(Day(Autumn, "1 2 25 3-24"))], everyDay)[0].Runs[0].Mw[2]);
    }

    [Fact]
    public void AnExportWithNotesAndOtherNamesIsReadToTheKilowatt()
    {
        string[] lines =
        [
            "Metered load",
            "Trade Date,HE,North (MW),Remarks,,The clock does not change this month",
            .. Enumerable.Range(1, 24).Select(hour => $"11/12/2024,HE{hour:00},\"1,100.1229999\",checked,,"),
            ",,,,",
            "For public use,,,,",
        ];

        var load = Assert.Single(Read(new InputFile("load.csv", Encoding.UTF8.GetBytes(string.Join("\r\n", lines)))));

        Assert.Equal("North", load.Series);
        Assert.Equal(Enumerable.Repeat(1100.123m, 24), load.Runs[0].Mw);
    }

    [Theory]
    [InlineData("North (kW)", "", "not in MW")]
    [InlineData("North,South", ",", "'South' is empty")]
    [InlineData("North,South", ",#REF!", "expected a number")]
    [InlineData("North,north", ",1", "give each its own name")]
    public void AColumnThatWouldBeMisreadIsRefused(string title, string more, string cause) =>
        Assert.Contains(
            cause,
            Refusal(Csv(Day("2024-11-12").Select(row => row + more), title: title)),
            StringComparison.Ordinal
        );

    [Fact]
    public void AFileWithoutRowsIsRefused() =>
        Assert.Contains("has no load", Refusal(Csv([])), StringComparison.Ordinal);

    [Fact]
    public void AYearThatIsWrittenReadsBack()
    {
        var start = Instant.FromUtc(2027, 1, 1, 8, 0);
        HourlyLoad[] loads =
        [
            HourlyLoad.From("North, coast", start, [.. Enumerable.Range(0, 8760).Select(hour => hour * 1.001m)]),
            HourlyLoad.From("Süd", start, [.. Enumerable.Range(0, 8760).Select(hour => 100m - hour)]),
        ];

        var read = Read(new InputFile("load.csv", LoadFile.Write(loads, Caiso)));

        Assert.Equal(loads.Select(load => load.Series), read.Select(load => load.Series));
        Assert.Equal(loads.SelectMany(load => load.Hours()), read.SelectMany(load => load.Hours()));
    }

    /// <summary>Rows with the given hour numbers, such as "1 3-24". Each row's load is its place in the day.</summary>
    [Theory]
    [InlineData("Total,300,300")]
    [InlineData("Total,,300")]
    [InlineData("2024-11-12,Total,300")]
    [InlineData("CAISO\u00A0Public")]
    public void TotalsAndFootersAreNoHours(string footer) =>
        Assert.Equal(
            Enumerable.Range(1, 24).Select(place => (decimal)place),
            Assert.Single(Assert.Single(Read(Csv([.. Day("2024-11-12"), footer]))).Runs).Mw
        );

    private static IEnumerable<string> Day(string date, string hours = "1-24") =>
        hours
            .Split(' ')
            .Select(range => Array.ConvertAll(range.Split('-'), end => int.Parse(end, CultureInfo.InvariantCulture)))
            .SelectMany(ends => Enumerable.Range(ends[0], ends[^1] - ends[0] + 1))
            .Select((hour, place) => $"{date},{hour},{place + 1}");

    private static InputFile Csv(IEnumerable<string> rows, string name = "load.csv", string title = "North") =>
        new(name, Encoding.UTF8.GetBytes(string.Join('\n', rows.Prepend($"date,hour,{title}"))));

    private static IReadOnlyList<HourlyLoad> Read(params InputFile[] files) => LoadFile.Read(files, Caiso);

    private static string Refusal(params InputFile[] files) =>
        Assert.Throws<BadInputException>(() => Read(files)).Message;
}
