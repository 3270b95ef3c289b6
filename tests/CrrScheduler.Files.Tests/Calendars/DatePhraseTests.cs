using CrrScheduler.Calendar.Processes;
using NodaTime;
using static CrrScheduler.Files.Tests.Calendars.EditedCalendar;

namespace CrrScheduler.Files.Tests.Calendars;

/// <summary>In February 2027, the 1st is a Monday and the 15th a holiday. Tier 1 is on the 10th, and the auction on the 22nd and 23rd.</summary>
public class DatePhraseTests
{
    private static readonly ProcessId March = ProcessId.Monthly(2027, 3);

    [Fact]
    public void EachPhraseGivesItsDay()
    {
        (string When, int Day)[] phrases =
        [
            ("M-1 second Tuesday", 9),
            ("2nd tue of M-1", 9),
            ("third Monday of M-1", 16),
            ("M-1 last Friday", 26),
            ("M-1 first Saturday", 6),
            ("M-1 last BD", 26),
            ("last business day of M-1", 26),
            ("second last BD of M-1", 25),
            ("M-1 third BD", 3),
            ("11th business day of M-1", 16),
            ("BD8 of M-1", 10),
            ("3 BD after tier-1-window", 16),
            ("9 days after tier-1-window", 19),
            ("4 days after tier-1-window", 16),
            ("3 days before fnm-v3", 12),
            ("0 days after fnm-v1", 4),
            ("1 business day after auction-window", 24),
            ("1 BD after auction-window opens", 23),
            ("1 day after opening of auction-window", 23),
            ("2 BD before auction-window", 18),
            ("2 BD before close of auction-window", 19),
        ];

        var calendar = Original
            .WithSteps([.. phrases.Select((each, i) => $"own-{i}: {{ task: x, when: {each.When} }}")])
            .Read();

        var days = calendar.Plan(March).ToDictionary(step => step.Name, step => calendar.DateOf(step.Start));
        Assert.Equal(
            phrases.Select(each => (each.When, new LocalDate(2027, 2, each.Day))),
            phrases.Select((each, i) => (each.When, days[$"own-{i}"]))
        );
    }

    [Theory]
    [InlineData("M-2 second Tuesday to Thursday", 12, 14)]
    [InlineData("M-2 second Thursday to Monday", 14, 19)]
    [InlineData("M-2 second Thursday to 2 BD later", 14, 19)]
    [InlineData("M-2 BD1 to 7 days later", 4, 11)]
    [InlineData("M-2 BD1 to last BD", 4, 29)]
    [InlineData("5 BD before fnm-v0 to 1 BD before fnm-v0", 13, 20)]
    public void AWindowsCloseMayCountFromItsOpening(string when, int opens, int closes)
    {
        // January 2027 has holidays on Friday the 1st and Monday the 18th, and fnm-v0 on the 21st.
        var calendar = Original.With("M-2 BD7 to BD8", when).Read();

        var window = calendar.Plan(March).Single(step => step.Name == Steps.ForecastLoadWindow);
        Assert.Equal(
            (new LocalDate(2027, 1, opens), new LocalDate(2027, 1, closes)),
            (calendar.DateOf(window.Start), calendar.DateOf(window.End))
        );
    }

    [Fact]
    public void AStepFollowsTheOneThatItIsCountedFromAndNeedsItOnlyIfItComesAfter()
    {
        var calendar = Original
            .WithSteps("later: { task: x, when: 1 BD after fnm-v1 }", "sooner: { task: x, when: 1 BD before fnm-v1 }")
            .WithException("2027-03: { fnm-v1: { when: 2027-02-02 } }")
            .Read();

        var plan = calendar.Plan(March).ToDictionary(step => step.Name);
        Assert.Equal((3, 1), (calendar.DateOf(plan["later"].Start).Day, calendar.DateOf(plan["sooner"].Start).Day));
        Assert.Equal([new Need(March, Steps.FnmV1)], plan["later"].Needs);
        Assert.Empty(plan["sooner"].Needs);
    }

    [Fact]
    public void StepsThatAreCountedFromEachOtherAreRefused()
    {
        var file = Original.WithSteps(
            "one: { task: x, when: 1 BD before two }",
            "two: { task: x, when: 2 days before one }"
        );

        Assert.Equal([file.PlaceOf("one: {"), file.PlaceOf("two: {")], file.Faults().Select(fault => fault.Place));
        Assert.All(file.Faults(), fault =>
            Assert.Contains("counted from itself", fault.Cause, StringComparison.Ordinal)
        );
    }

    [Theory]
    [InlineData("second Tuesday", "expected days such as")]
    [InlineData("M-1 fifth Tuesday", "expected days such as")]
    [InlineData("M-1 second Blursday", "not a day of the week")]
    [InlineData("3 BD after nothing", "'nothing' is not a step")]
    [InlineData("3 BD after fnm-v1 opens", "fnm-v1 is not a window")]
    public void APhraseThatNamesNoDayIsRefused(string when, string cause) =>
        Assert.Contains(cause, Assert.Single(Original.With("M-2 BD13", when).Faults()).Cause, StringComparison.Ordinal);

    [Fact]
    public void HolidaysFollowEaster()
    {
        var calendar = Original
            .With(
                "Memorial Day: last Monday of May",
                "Easter: [Good Friday, Easter, Easter Monday, 39 days after Easter, day before Easter Sunday]"
            )
            .Read();

        // The earliest and the latest of this century, and the two that the simpler formulas put a week late.
        LocalDate[] sundays =
        [
            new(2027, 3, 28),
            new(2028, 4, 16),
            new(2008, 3, 23),
            new(2038, 4, 25),
            new(2049, 4, 18),
            new(2076, 4, 19),
        ];
        foreach (var sunday in sundays)
        {
            // This calendar moves a Sunday's holiday to the Monday.
            Assert.Equal(
                [-2, -1, 1, 39],
                Enumerable
                    .Range(-40, 100)
                    .Where(days => calendar.OffPeakHolidaysOn(sunday.PlusDays(days)).Contains("Easter"))
            );
        }
    }
}
