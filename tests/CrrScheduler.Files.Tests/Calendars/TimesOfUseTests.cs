using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;

namespace CrrScheduler.Files.Tests.Calendars;

public class TimesOfUseTests
{
    private const string Midday = "midday-peak: { days: Monday to Saturday, hours: HE10 to HE16 }";
    private const string Weekend = "weekend-peak: { days: [Sunday, holidays], hours: HE7 to HE22 }";

    /// <summary>July has 26 on-peak days in 2027 and 25 in 2028 and 2029. The others are Sundays, and Independence Day.</summary>
    [Fact]
    public void Each_change_starts_from_the_definition_before_it()
    {
        var calendar = With($"times-of-use-from:\n  2029:\n    midday-peak: none\n  2028:\n    {Midday}\n    {Weekend}")
            .Read();

        Assert.Equal(
            ["on 416, off 328", "on 225, off 248, weekend 96, midday 175", "on 400, off 248, weekend 96"],
            Enumerable.Range(2027, 3).Select(July)
        );
        Assert.Equal([null, 2028, 2029, 2029], Enumerable.Range(2027, 4).Select(calendar.TimesOfUse.DefinitionIn));
        Assert.Equal(
            [null, null, TimeOfUse.Off, TimeOfUse.On],
            calendar.TimesOfUse.All.Select(calendar.TimesOfUse.StandInFor)
        );

        string July(int year) =>
            string.Join(
                ", ",
                calendar
                    .TimesOfUse.In(year)
                    .Select(tou => $"{tou.Name()} {calendar.Hours(ProcessId.Monthly(year, 7).Term, tou)}")
            );
    }

    [Fact]
    public void An_hour_knows_its_time_of_use_under_every_definition()
    {
        var calendar = With(
                "times-of-use-from:\n  2028:\n    on-peak: { days: Monday to Friday, hours: HE8 to HE23, holidays: }"
            )
            .Read();
        var christmas = calendar.HoursOf(new(new(2028, 12, 25), new(2028, 12, 25))).ToList();

        Assert.Equal(
            Enumerable.Range(8, 16),
            christmas.Where(hour => hour.Tou == TimeOfUse.On).Select(hour => hour.HourEnding)
        );
        Assert.All(christmas, hour =>
            Assert.True(hour.IsIn(new(TimeOfUse.Off)) && hour.Tou == calendar.TouAt(hour.Start))
        );
    }

    [Theory]
    [InlineData(
        "weekend-peak: { days: Saturday to Sunday, hours: HE7 to HE22 }",
        "weekend-peak:",
        "both have hours of Saturday"
    )]
    [InlineData(
        "weekend-peak: { days: holidays, hours: HE7 to HE22 }",
        "weekend-peak:",
        "weekend-peak is left with no hour"
    )]
    [InlineData(
        "midday-peak: { days: Monday to Saturday, hours: HE7 to HE22 }",
        "on-peak:\n",
        "on-peak is left with no hour"
    )]
    [InlineData("midday-peak: { days: Monday }", "midday-peak:", "has no 'hours'")]
    [InlineData("times-of-use-from:\n  2028-06:\n    " + Midday, "2028-06", "is not a year")]
    [InlineData("times-of-use-from:\n  2028:", "2028:", "changes nothing")]
    [InlineData("times-of-use-from:\n  2028:\n    evening-peak: none", "evening-peak", "is not a key")]
    public void A_definition_that_cannot_be_kept_is_refused_at_its_line(string added, string where, string cause)
    {
        var edited = With(added);

        var fault = Assert.Single(edited.Faults());

        Assert.Contains(cause, fault.Cause);
        Assert.Equal(edited.PlaceOf(where), fault.Place);
    }

    private static EditedCalendar With(string lines) => new($"{EditedCalendar.Original.Text}\n{lines}\n");
}
