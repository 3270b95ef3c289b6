using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Calendars;
using NodaTime;

namespace CrrScheduler.Calendar.Tests;

public class PlanTests
{
    private static readonly MarketCalendar Caiso = CalendarFile.Read(CalendarFile.Default);

    [Theory]
    [InlineData("2015-11", "forecast-load-window", "09-10 08:00 to 09-11 17:00")]
    [InlineData("2015-10", "fnm-v1", "09-04 08:00")]
    [InlineData("2015-10", "fnm-v2", "09-09 08:00")]
    [InlineData("2015-10", "tier-1-window", "09-11 08:00 to 09-11 17:00")]
    [InlineData("2015-10", "tier-1-results", "09-15 15:00")]
    [InlineData("2015-10", "set-aside", "09-16 08:00")]
    [InlineData("2015-10", "fnm-v3", "09-16 08:00")]
    [InlineData("2015-10", "tier-2-window", "09-17 08:00 to 09-17 17:00")]
    [InlineData("2015-10", "tier-2-results", "09-21 15:00")]
    [InlineData("2016", "fnm", "09-04 08:00")]
    [InlineData("2016", "existing-rights", "09-11 08:00")]
    [InlineData("2016", "tier-1-window", "09-14 08:00 to 09-16 17:00")]
    [InlineData("2016", "tier-1-results", "09-21 15:00")]
    public void CaisosDatesOf2015AreKept(string process, string step, string expected) =>
        AssertIn2015(process, step, expected);

    // Counted on a wall calendar. The holidays are 3 July, 7 September, 12 October and 11 November.
    [Theory]
    [InlineData("2015-10", "fnm-v0", "08-19 08:00")]
    [InlineData("2015-10", "migration-window", "08-03 08:00 to 08-20 17:00")]
    [InlineData("2015-11", "migration-window", "09-01 08:00 to 09-21 17:00")] // the 20th was a Sunday
    [InlineData("2015-11", "load-migration", "09-21 17:00")]
    [InlineData("2015-10", "eligibility", "09-02 08:00")]
    [InlineData("2015-10", "tier-1-run", "09-11 17:00")]
    [InlineData("2015-10", "tier-2-run", "09-17 17:00")]
    [InlineData("2015-10", "auction-window", "09-22 08:00 to 09-23 17:00")]
    [InlineData("2015-10", "auction-run", "09-23 17:00")]
    [InlineData("2015-10", "auction-results", "09-24 15:00")]
    [InlineData("2016", "historical-load-window", "07-01 08:00 to 07-22 17:00")]
    [InlineData("2016", "credit-margins", "08-07 08:00")]
    [InlineData("2016", "eligibility", "08-21 08:00")]
    [InlineData("2016", "long-term-window", "09-23 08:00 to 09-25 17:00")]
    [InlineData("2016", "long-term-run", "09-25 17:00")]
    [InlineData("2016", "long-term-results", "10-01 15:00")]
    [InlineData("2016", "tier-2-window", "10-05 08:00 to 10-07 17:00")]
    [InlineData("2016", "tier-2-results", "10-13 15:00")]
    [InlineData("2016", "set-aside", "10-14 08:00")]
    [InlineData("2016", "tier-3-window", "10-16 08:00 to 10-20 17:00")]
    [InlineData("2016", "tier-3-results", "10-23 15:00")]
    [InlineData("2016", "auction-window", "11-04 08:00 to 11-06 17:00")]
    [InlineData("2016", "auction-results", "11-13 15:00")]
    public void TheOtherStepsFallOnTheirBusinessDays(string process, string step, string expected) =>
        AssertIn2015(process, step, expected);

    [Fact]
    public void EveryProcessOf2000To2060IsInOrder()
    {
        var processes = Enumerable
            .Range(2000, 61)
            .SelectMany(year =>
                Enumerable.Range(0, 13).Select(month => new ProcessId(year, month == 0 ? null : month))
            );
        foreach (var process in processes)
        {
            var plan = Caiso.Plan(process).ToList();

            Assert.Equal(
                Steps.Of(process.Kind).Select(step => step.Name).Order(),
                plan.Select(step => step.Name).Order()
            );
            Assert.Equal(plan.Select(step => step.Start).Order(), plan.Select(step => step.Start));
            Assert.True(Caiso.DateOf(plan[^1].End) < process.Term.Start);
            foreach (var step in plan)
            {
                Assert.Equal(step.Name.EndsWith("-window", StringComparison.Ordinal), step.IsWindow);
                Assert.True(
                    Caiso.IsBusinessDay(Caiso.DateOf(step.Start)) && Caiso.IsBusinessDay(Caiso.DateOf(step.End))
                );
                foreach (var need in step.Needs)
                {
                    var earlier =
                        need.Process == process ? plan.TakeWhile(other => other != step) : Caiso.Plan(need.Process);
                    Assert.True(earlier.Single(other => other.Name == need.Step).End <= step.Start);
                }
            }
        }
    }

    [Theory]
    [InlineData("2027-01", "load-migration", "2027-01 migration-window, 2026-12 load-migration")]
    [InlineData("2027-01", "eligibility", "2027-01 forecast-load-window, 2027-01 load-migration, 2027 auction-results")]
    [InlineData("2027-12", "eligibility", "2027-12 forecast-load-window, 2027-12 load-migration, 2027 auction-results")]
    [InlineData("2027-03", "tier-1-run", "2027-03 tier-1-window")]
    [InlineData("2027", "eligibility", "2027 historical-load-window, 2026-09 load-migration")]
    public void NeedsNameTheirProcess(string process, string step, string expected) =>
        Assert.Equal(
            expected,
            string.Join(", ", Step(process, step).Needs.Select(need => $"{need.Process} {need.Step}"))
        );

    [Fact]
    public void AStepOfBothProcessesHasOneTitleAndKind() =>
        Assert.All(Steps.Monthly.Concat(Steps.Annual).GroupBy(step => step.Name), same =>
            Assert.Single(same.DistinctBy(step => (step.Title, step.Kind)))
        );

    [Theory]
    [InlineData(3, 14, 2, 10, 0)] // 02:30 is skipped; the clock jumps at 10:00 UTC
    [InlineData(11, 7, 1, 8, 30)] // 01:30 comes at 08:30 UTC and again at 09:30
    public void ATimeThatTheClockSkipsOrRepeatsIsWhenItIsFirstReached(
        int month,
        int day,
        int hour,
        int utcHour,
        int utcMinute
    ) =>
        Assert.Equal(
            Instant.FromUtc(2027, month, day, utcHour, utcMinute),
            Caiso.Zone.WhenClockReaches(new LocalDateTime(2027, month, day, hour, 30))
        );

    private static PlannedStep Step(string process, string name) =>
        Caiso.Plan(ProcessId.Parse(process)).Single(step => step.Name == name);

    private static void AssertIn2015(string process, string name, string expected)
    {
        var step = Step(process, name);
        var start = Caiso.MarketTime(step.Start);
        var end = Caiso.MarketTime(step.End);

        Assert.Equal(2015, start.Year);
        Assert.Equal(expected, step.IsWindow ? $"{start:MM-dd HH:mm} to {end:MM-dd HH:mm}" : $"{start:MM-dd HH:mm}");
    }
}
