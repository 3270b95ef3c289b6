using System.Text;
using CrrScheduler.Commands;
using CrrScheduler.Files.Calendars;

namespace CrrScheduler.Tests.Commands;

public sealed class CalendarAndLoadCommandTests : IDisposable
{
    private readonly string file = Path.GetTempFileName();

    public void Dispose() => File.Delete(file);

    [Fact]
    public async Task HoursAreListedByMonthSeasonAndYear()
    {
        var (code, lines, _) = await RunAsync("calendar", "hours", "2027", "--format", "csv");

        Assert.Equal((0, 1 + 12 + 4 + 1), (code, lines.Length));
        Assert.Equal(
            ["period,on_peak_hours,off_peak_hours", "2027_M03,432,311", "2027_S01,1216,943", "2027,4912,3848"],
            [lines[0], lines[3], lines[13], lines[17]]
        );
    }

    [Theory]
    [InlineData("2015-10", "csv", "tier-1-window,2015-09-11T08:00:00-07:00,2015-09-11T17:00:00-07:00")]
    [InlineData("2016", "csv", "auction-results,2015-11-13T15:00:00-08:00,2015-11-13T15:00:00-08:00")]
    [InlineData("2015-10", "ics", "DTSTART:20150911T150000Z")]
    public async Task APlanIsPrinted(string process, string format, string line) =>
        Assert.Contains(line, (await RunAsync("calendar", "plan", process, "--format", format)).Lines);

    [Fact]
    public async Task WhatFollowsTheAuctionIsListedOnRequest()
    {
        var usual = (await RunAsync("calendar", "plan", "2027-03", "--format", "csv")).Lines;
        var all = (await RunAsync("calendar", "plan", "2027-03", "--all", "--format", "csv")).Lines;

        Assert.Equal(
            [
                .. usual,
                "grid-changes,2027-02-24T15:00:00-08:00,2027-02-24T15:00:00-08:00",
                "settlement,2027-04-07T08:00:00-07:00,2027-04-07T08:00:00-07:00",
            ],
            all
        );
    }

    [Fact]
    public async Task AnotherCalendarIsTaken()
    {
        await File.WriteAllTextAsync(
            file,
            CalendarFile.Default.Text().Replace("HE22", "HE21", StringComparison.Ordinal),
            Encoding.Unicode
        );

        var (_, lines, _) = await RunAsync("calendar", "hours", "2027", "--calendar", file, "--format", "csv");

        Assert.Equal($"2027,{4912 - 307},{3848 + 307}", lines[^1]);
    }

    [Theory]
    [InlineData("calendar hours 2027-03", "not a year")]
    [InlineData("calendar plan 2027-13", "not a month")]
    [InlineData("calendar plan 2027 --calendar none.yaml", "none.yaml: there is no such file")]
    [InlineData("load-metric none.csv", "none.csv: there is no such file")]
    public async Task BadInputExitsWith2AndPrintsNoResult(string command, string cause)
    {
        var (code, lines, error) = await RunAsync(command.Split(' '));

        Assert.Equal((2, 0), (code, lines.Length));
        Assert.Contains(cause, error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("month", "2027_M02", "")]
    [InlineData("season", "2027_S01", "North has only 672 of the 2159 hours of 2027_S01; its metrics are of those.")]
    public async Task TheLoadMetricPassesOverTheHighestHalfPercentOfHours(string by, string period, string remark)
    {
        var rows =
            from day in Enumerable.Range(1, 28)
            from hour in Enumerable.Range(1, 24)
            select $"2027-02-{day:00},{hour},{(100 * day) + hour}";
        await File.WriteAllLinesAsync(file, rows.Prepend("date,hour,North"));

        var (code, lines, error) = await RunAsync("load-metric", file, "--by", by, "--format", "csv");

        // Each is the second highest: on-peak HE21 of Saturday the 27th, and off-peak HE23 of Sunday the 28th.
        Assert.Equal(
            [
                "series,period,tou,hours,metric_mw",
                $"North,{period},on,384,2721.000",
                $"North,{period},off,288,2823.000",
            ],
            lines
        );
        Assert.Equal((0, remark), (code, error.Trim()));
    }

    private static async Task<(int Code, string[] Lines, string Error)> RunAsync(params string[] args)
    {
        using StringWriter output = new(),
            error = new();
        var code = await CommandLine.RunAsync(args, output, error);
        return (code, output.ToString().Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries), error.ToString());
    }
}
