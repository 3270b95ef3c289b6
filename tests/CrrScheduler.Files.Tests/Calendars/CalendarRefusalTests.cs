using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using static CrrScheduler.Files.Tests.Calendars.EditedCalendar;

namespace CrrScheduler.Files.Tests.Calendars;

public class CalendarRefusalTests
{
    [Theory]
    [InlineData("format: 1", "format: 2", "expected 'format: 1'")]
    [InlineData("America/Los_Angeles", "America/Los Angeles", "IANA time zone")]
    [InlineData("America/Los_Angeles", "Australia/Lord_Howe", "part of an hour")]
    [InlineData("  observed:   ", "  obsreved:   ", "'obsreved' is not a key of on-peak")]
    [InlineData("Christmas: December 25", "labor day: December 25", "given twice; it is also on line 15")]
    [InlineData("HE7 to HE22", "HE7 to HE25", "from HE1 to HE24")]
    [InlineData("HE7 to HE22", "HE22 to HE7", "ends before it starts")]
    [InlineData("Monday to Saturday", "Monday to Caturday", "not a day of the week")]
    [InlineData("July 4", "February 29", "not every year")]
    [InlineData("July 4", "04/07/2027", "such as 2027-04-09")]
    [InlineData("Independence Day: July 4", "Independence Day:", "is empty")]
    [InlineData("October to December", "October to January", "within one calendar year")]
    [InlineData("windows-close: 17:00", "windows-close: 5pm", "from 00:00 to 23:59")]
    [InlineData("  hours: HE7", "\thours: HE7", "indented with a tab")]
    [InlineData("name: California ISO", "name: California: ISO", "not valid YAML")]
    [InlineData("name: California ISO", "name: *other", "aliases")]
    [InlineData("needs: [fnm-v0]", "needs: [fnm-v0, fnm-v9]", "'fnm-v9' is not a step of the monthly process")]
    [InlineData("needs: [fnm-v0]", "needs: [fnm-v0, fnm of M-1]", "'fnm' is not a step of the monthly process")]
    [InlineData("[eligibility, fnm-v2]", "[eligibility] ", "tier-1-window must need fnm-v2")]
    [InlineData(", auction-results of Y]", " ]", "eligibility must need auction-results of Y")]
    [InlineData("of M-1] }", "of M-2] }", "must need load-migration of M-1")]
    [InlineData("M-2 BD13", "M-2 BD13 to BD14", "not a window, so it takes one day")]
    [InlineData("M-2 BD13", "2027-01-21", "belongs under 'exceptions'")]
    [InlineData("M-2 BD13", "close of fnm-v1", "fnm-v1 is not a window")]
    [InlineData("M-2 BD13", "M-2 day 30", "February 2026 has no day 30")]
    [InlineData("M-2 BD7 to BD8", "M-2 BD8 to BD7", "no later than it opens")]
    [InlineData("M-1 BD17", "M BD1", "not before the term of its CRRs starts")]
    [InlineData("M-1 BD17", "M-1 BD19", "November 2026 has no BD19, only 18 business days")]
    [InlineData(
        "M-1 BD12",
        "M-1 BD10 ",
        "2026-01, tier-2-window (2025-12-12 08:00) is dated before fnm-v3 (2025-12-15 08:00)"
    )]
    public void AFaultIsNamedOnItsLine(string old, string edited, string cause)
    {
        var file = Original.With(old, edited);

        var fault = Assert.Single(file.Faults());
        Assert.Equal(Original.PlaceOf(old), fault.Place);
        Assert.Contains(cause, fault.Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void ACycleIsSpelledOut() =>
        Assert.Contains(
            new Fault(
                Original.PlaceOf("set-aside:"),
                "these steps wait for each other in a cycle: set-aside needs fnm-v3 needs set-aside"
            ),
            Original.With("needs: [tier-1-results]", "needs: [tier-1-results, fnm-v3]").Faults()
        );

    [Fact]
    public void ACycleThroughTwoProcessesIsRefused() =>
        Assert.Contains(Original.With("of M-1] }", "of M-1, load-migration of M+1] }").Faults(), fault =>
            fault.Cause.Contains("is dated before load-migration of 2026-02", StringComparison.Ordinal)
        );

    [Fact]
    public void AnOrderThatBreaksInSomeMonthsIsNamedByTheFirst()
    {
        // BD17 passes the 26th only where holidays crowd a month. December 2025 has it on the 23rd, January 2026 on the 27th.
        var file = Original.With("M-1 BD15 to BD16", "M-1 BD15 to BD17").With("M-1 BD17,", "M-1 day 26, at: 18:00,");

        var fault = Assert.Single(file.Faults());
        Assert.Equal(file.PlaceOf("auction-results: "), fault.Place);
        Assert.StartsWith("in the process for 2026-02, auction-results", fault.Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void AOneOffHolidayFarAheadIsChecked()
    {
        // November 2070 starts on a Saturday, which leaves it 17 business days without this one.
        var fault = Assert.Single(Original.With("# Office move: 2027-04-09", "Office move: 2070-11-05").Faults());

        Assert.Equal(Original.PlaceOf("auction-results: "), fault.Place);
        Assert.Contains("November 2070 has no BD17, only 16", fault.Cause, StringComparison.Ordinal);
    }

    [Fact]
    public void CreditMarginsComeThirtyDaysBeforeTier1() =>
        Assert.Contains(
            "is less than 30 days after credit-margins",
            Assert.Single(Original.With("August Y-1 BD5", "August Y-1 BD15").Faults()).Cause,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData(
        "2027-03: { auction-window: { when: 2027-02-24 to 2027-02-26 } }",
        "auction-results (2027-02-24 15:00) is dated before"
    )]
    [InlineData(
        "2027: { auction-results: { when: 2026-12-10 } }",
        "2027-01, eligibility (2026-12-02 08:00) is dated before"
    )]
    [InlineData("2027-03: { tier-3-window: { when: 2027-02-24 } }", "not a step of the monthly process")]
    [InlineData("2027-13: { fnm-v0: { when: 2027-02-24 } }", "not a process")]
    public void AnExceptionAnswersForWhatItBreaks(string exception, string cause)
    {
        var file = Original.WithException(exception);

        var fault = Assert.Single(file.Faults());
        Assert.Equal(file.PlaceOf(exception), fault.Place);
        Assert.Contains(cause, fault.Cause, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("April to May", "June is in none")]
    [InlineData("March to June", "March is in 2 of them")]
    public void SeasonsCoverTheYearOnce(string spring, string cause) =>
        Assert.Equal(
            [new Fault(Original.PlaceOf("seasons:"), $"seasons must cover the year once, but {cause}")],
            Original.With("April to June", spring).Faults()
        );

    [Fact]
    public void AStepThatAnotherNeedsCannotBeLeftOut()
    {
        foreach (var step in Steps.Monthly)
        {
            var faults = Original.With($"  {step.Name}:", $"  # {step.Name}:").Faults();
            Assert.Contains(step.Name, faults[0].Cause, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void AllFaultsComeAtOnceInTheFilesOrder()
    {
        string[] places = ["zone:", "hours:", "seasons:", "fnm-v1:", "tier-2-window:"];
        var file = Original
            .With("Los_Angeles", "Gotham")
            .With("HE7 to", "7 to")
            .With("July to", "August to")
            .With("[fnm-v0]", "[]")
            .With("M-1 BD12", "M-1 BD9");

        Assert.Equal(places.Select(file.PlaceOf), file.Faults().Select(fault => fault.Place));
    }

    [Theory]
    [InlineData("")]
    [InlineData("# nothing yet")]
    [InlineData("date,hour\n2027-01-01,1")]
    [InlineData("format: 1")]
    [InlineData("format: 1\nseasons: [a,\nzone: { b")]
    public void WhatIsNoCalendarIsRefused(string text) =>
        Assert.All(new EditedCalendar(text).Faults(), fault =>
            Assert.StartsWith("my.yaml", fault.Place, StringComparison.Ordinal)
        );

    [Fact]
    public void ASlipOfTheHandGivesACalendarOrFaults()
    {
        const string Keys = " \n\t:-[]{},#'\"&*!|>?0129MYé";
        var random = new Random(2027);
        for (var attempt = 0; attempt < 200; attempt++)
        {
            var at = random.Next(Original.Text.Length - 3);
            var file = new EditedCalendar(
                Original.Text.Remove(at, random.Next(3)).Insert(at, $"{Keys[random.Next(Keys.Length)]}")
            );

            var error = Record.Exception(() =>
                Assert.Equal(Steps.Monthly.Count, file.Read().Plan(new ProcessId(2027, 3)).Count)
            );

            Assert.True(error is null or BadInputException, $"{error}\n{file.Text}");
        }
    }
}
