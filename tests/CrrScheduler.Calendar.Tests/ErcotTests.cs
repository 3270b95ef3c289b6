using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files;
using CrrScheduler.Files.Calendars;
using NodaTime;

namespace CrrScheduler.Calendar.Tests;

public class ErcotTests
{
    private static readonly MarketCalendar Ercot = CalendarFile.Read(
        InputFile.Open(Path.Combine(AppContext.BaseDirectory, "calendars", "ercot.yaml"))
    );

    [Theory]
    [InlineData(9, 336, 144, 240)]
    [InlineData(10, 352, 144, 248)]
    [InlineData(11, 320, 160, 241)]
    [InlineData(12, 352, 144, 248)]
    public void TheHoursOf2026AreErcots(int month, int weekday, int weekend, int offPeak) =>
        Assert.Equal(
            [weekday, offPeak, weekend],
            Ercot.TimesOfUse.In(2026).Select(tou => Ercot.Hours(ProcessId.Monthly(2026, month).Term, tou))
        );

    [Theory]
    [InlineData(9, "08-11 08-13 08-20")]
    [InlineData(10, "09-08 09-10 09-17")]
    [InlineData(11, "10-13 10-15 10-22")]
    [InlineData(12, "11-03 11-05 11-12")]
    public void BidsAreTakenAndResultsPostedOnErcotsDays(int month, string days)
    {
        var steps = Ercot.Plan(ProcessId.Monthly(2026, month)).ToDictionary(step => step.Name);
        Instant[] moments =
        [
            steps["auction-window"].Start,
            steps["auction-window"].End,
            steps["auction-results"].Start,
        ];

        Assert.Equal(days, string.Join(' ', moments.Select(moment => $"{Ercot.DateOf(moment):MM-dd}")));
    }
}
