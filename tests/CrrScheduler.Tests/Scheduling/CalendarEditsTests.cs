using CrrScheduler.Files;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Edges.Scheduling;
using NodaTime;
using static CrrScheduler.Tests.Scheduling.MoveTests;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Scheduling;

public sealed class CalendarEditsTests
{
    private const string OneOff = "# Office move: 2027-04-09";

    [Fact]
    public async Task A_new_holiday_moves_later_steps_but_neither_finished_ones_nor_an_operators_own()
    {
        await using var market = await StartAsync();
        var finished = await market.RunToAsync("2027-03/eligibility");
        await MoveAsync(market, new Move("2027-03/fnm-v2", "2027-02-08 12:00"));
        // Every business day of February is then one later, the second too.
        var file = Edited(OneOff, "Office move: 2027-02-01");

        var preview = await market.UseAsync((CalendarEdits edits) => edits.PreviewAsync(file));
        Assert.Equal(
            ["fnm-v1 02-05 08:00", "tier-1-window 02-11 08:00 to 02-11 17:00", "tier-1-run 02-11 17:00"],
            Times(preview)[..3]
        );
        Assert.EndsWith(
            "Tue 9 Feb 2027, 08:00 PST, because an operator moved it.",
            Assert.Single(preview.Warnings),
            StringComparison.Ordinal
        );
        Assert.Equal("02-04 08:00", Local((await market.StepAsync("2027-03/fnm-v1")).DueAt));

        await Assert.ThrowsAsync<BadInputException>(() =>
            market.UseAsync((CalendarEdits edits) => edits.ApplyAsync(file, "stale", Decision))
        );
        await market.UseAsync((CalendarEdits edits) => edits.ApplyAsync(file, preview.Token, Decision));

        var moved = await market.StepAsync("2027-03/fnm-v1");
        var kept = await market.StepAsync(finished.Id);
        Assert.Equal(("02-05 08:00", moved.DueAt, 1), (Local(moved.DueAt), moved.PlannedAt, moved.Revision));
        Assert.Equal((finished.DueAt, finished.PlannedAt, 0), (kept.DueAt, kept.PlannedAt, kept.Revision));
        Assert.Equal("02-08 12:00", Local((await market.StepAsync("2027-03/fnm-v2")).DueAt));
        Assert.False(
            (await market.UseAsync((MarketInputs inputs) => inputs.CalendarAsync())).IsBusinessDay(
                new LocalDate(2027, 2, 1)
            )
        );
        Assert.Empty((await market.UseAsync((CalendarEdits edits) => edits.PreviewAsync(file))).Shifts);
    }

    [Fact]
    public async Task An_edit_cannot_reach_into_the_past_or_change_a_term_under_way()
    {
        await using var market = await StartAtAsync("2027-03/eligibility");

        var past = await PreviewAsync(Edited("when: M-1 BD4,", "when: M-1 BD1,"));
        Assert.Empty(past.Shifts);
        Assert.EndsWith("because that is past.", Assert.Single(past.Warnings), StringComparison.Ordinal);

        var hours = await Assert.ThrowsAsync<BadInputException>(() =>
            PreviewAsync(Edited("HE7 to HE22", "HE8 to HE22"))
        );
        Assert.Contains(
            "on-peak hours of March 2027, which has begun, first on 1 March 2027",
            hours.Message,
            StringComparison.Ordinal
        );
        var zone = await Assert.ThrowsAsync<BadInputException>(() =>
            PreviewAsync(Edited("America/Los_Angeles", "America/Denver"))
        );
        Assert.Contains("the zone cannot change", zone.Message, StringComparison.Ordinal);

        Task<SchedulePreview> PreviewAsync(InputFile file) =>
            market.UseAsync((CalendarEdits edits) => edits.PreviewAsync(file));
    }

    [Fact]
    public void Other_hours_for_issued_CRRs_are_flagged()
    {
        var changes = new TermChanges(
            CalendarFile.Read(CalendarFile.Default),
            CalendarFile.Read(Edited("Labor Day: first Monday", "Labor Day: second Monday"))
        );

        Assert.Equal(
            ["CRRs already issued will be paid for other hours in September 2030."],
            changes.Warnings([Calendar.Term.OfYear(2030)])
        );
        Assert.Empty(changes.Refusals([March]));
    }

    internal static InputFile Edited(string text, string replacement)
    {
        Assert.Contains(text, CalendarFile.Default.Text(), StringComparison.Ordinal);
        return Csv(CalendarFile.Default.Text().Replace(text, replacement, StringComparison.Ordinal), "calendar.yaml");
    }
}
