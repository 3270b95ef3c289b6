using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Markets.Publishing;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using NodaTime;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Scheduling;

// February 2027's business days are 1-5, 8-12, 16-19 and 22-26: the 15th is Washington's Birthday.
public sealed class MoveTests
{
    private const string Tier1 = "2027-03/tier-1-window";
    private const string Forecast = "2027-03/forecast-load-window";

    [Fact]
    public async Task Dependants_move_no_further_than_they_must_and_windows_keep_their_length()
    {
        await using var market = await StartAsync();

        var slack = await PreviewAsync(market, new Move(Tier1, Closes: "2027-02-11"));
        Assert.Equal(["tier-1-window 02-10 08:00 to 02-11 17:00", "tier-1-run 02-11 17:00"], Times(slack));
        Assert.Empty(slack.Warnings);

        var late = await PreviewAsync(market, new Move(Tier1, To: "2027-02-18"));
        Assert.Equal(
            [
                "tier-1-window 02-18 08:00 to 02-18 17:00",
                "tier-1-run 02-18 17:00",
                "tier-1-results 02-19 15:00",
                "set-aside 02-22 08:00",
                "fnm-v3 02-22 08:00",
                "tier-2-window 02-23 08:00 to 02-23 17:00",
                "tier-2-run 02-23 17:00",
                "tier-2-results 02-24 15:00",
                "auction-window 02-25 08:00 to 02-26 17:00",
                "auction-run 02-26 17:00",
                "auction-results 03-01 15:00",
                "grid-changes 03-01 15:00",
            ],
            Times(late)
        );
        Assert.Contains(
            "March 2027: Auction results will come after the term has begun on 1 March 2027.",
            late.Warnings
        );
        Assert.Contains(late.Warnings, warning =>
            warning.Contains("later than the planned Fri 12 Feb 2027, 15:00", StringComparison.Ordinal)
        );

        var overHoliday = await PreviewAsync(market, new Move("2027-03/auction-window", To: "2027-02-26"));
        Assert.Equal("auction-window 02-26 08:00 to 03-01 17:00", Times(overHoliday)[0]);
        var shorter = await PreviewAsync(market, new Move("2027-03/auction-window", Closes: "2027-02-23 12:00"));
        Assert.Equal(["March 2027: Auction bid window will be shorter than it was."], shorter.Warnings);
        Assert.All(await market.RowsAsync<Step>(), step =>
            Assert.Equal((step.PlannedAt, 0), (step.DueAt, step.Revision))
        );
    }

    [Fact]
    public async Task A_move_reaches_the_processes_that_wait_for_it()
    {
        await using var market = await StartAsync(Small(March, March.Next));

        var preview = await PreviewAsync(market, new Move("2027-03/migration-window", Closes: "2027-02-24"));

        Assert.Contains(preview.Shifts, shift =>
            shift.Step == "2027-04/load-migration" && Local(shift.To.Start) == "02-24 17:00"
        );
        Assert.Contains(
            "March 2027: Load migration will run after it takes effect on 1 February 2027.",
            preview.Warnings
        );
    }

    [Fact]
    public void A_lead_time_that_is_cut_is_a_broken_deadline()
    {
        var calendar = Files.Calendars.CalendarFile.Read(Files.Calendars.CalendarFile.Default);
        var steps = calendar
            .Plan(ProcessId.Annual(2028))
            .Select(planned => new Step
            {
                Id = Step.KeyOf(planned.Process, planned.Name),
                Process = planned.Process,
                Name = planned.Name,
                Part = "",
                PlannedAt = planned.Start,
                DueAt = planned.Start,
                Needs = [],
            })
            .ToList();

        // Tier 1 opens on 14 September 2027, the month's ninth business day.
        Assert.DoesNotContain("30 days", Warnings("2027-08-13"));
        Assert.Contains("less than 30 days after Annual 2028: Credit margins", Warnings("2027-08-16"));

        string Warnings(string day)
        {
            var draft = new ScheduleDraft(steps, calendar, steps[0].DueAt);
            new Move("2028/credit-margins", day).Draft(draft);
            return string.Join('\n', Deadlines.Broken(draft));
        }
    }

    [Fact]
    public async Task Only_the_change_that_was_previewed_is_made_and_it_is_told_and_audited()
    {
        await using var market = await StartAsync();
        var move = new Move(Tier1, Closes: "2027-02-12 17:00");
        var stale = await PreviewAsync(market, move);
        await MoveAsync(market, new Move("2027-03/tier-1-results", To: "2027-02-12 16:00"));

        await Assert.ThrowsAsync<BadInputException>(() =>
            market.UseAsync((Rescheduler it) => it.MoveAsync(move, stale.Token, Decision))
        );
        Assert.Equal(0, (await market.StepAsync($"{Tier1}/close")).Revision);

        await MoveAsync(market, move);
        var results = await market.StepAsync("2027-03/tier-1-results");
        Assert.Equal(
            ("02-16 16:00", "02-12 15:00", 2, market.Now),
            (Local(results.DueAt), Local(results.PlannedAt), results.Revision, results.RevisedAt)
        );
        var notice = (await market.RowsAsync<Notice>())
            .Where(each => each.Subject == "March 2027: schedule changed")
            .MaxBy(each => each.Number)!;
        Assert.StartsWith(
            "Tier 1 nomination window: Wed 10 Feb 2027, 08:00 PST to Fri 12 Feb 2027, 17:00 PST",
            notice.Body,
            StringComparison.Ordinal
        );
        Assert.Contains(await market.RowsAsync<Operations.Core.Audit.AuditEntry>(), entry =>
            entry is { Actor: "operator", Action: "move", Subject: Tier1 }
        );
    }

    [Fact]
    public async Task An_impossible_move_says_why()
    {
        await using var market = await StartAtAsync("2027-03/eligibility");
        (Move Move, string Cause)[] refused =
        [
            (new("2027-03/fnm-v0", "2027-02-03"), "a finished step never moves"),
            (new("2027-03/fnm-v1", "2027-02-01"), "is in the past"),
            (new("2027-03/fnm-v2", "2027-02-03"), "move that first"),
            (new("2027-03/fnm-v2", "2072-02-09"), "check the year"),
            (new("2027-03/fnm-v2", "2/9/2027"), "expected a date or a time"),
            (new("2027-03/fnm-v2", "2027-03-14 02:30"), "the clock skips"),
            (new("2027-03/fnm-v2", Closes: "2027-02-09"), "only a window has a close"),
            (new("2027-03/fnm-v2", "2027-02-08T16:00Z"), "other than the present one"),
            (new(Tier1, Closes: "2027-02-09"), "after it opens"),
            (new(Forecast, "2027-02-03"), "only its close can move"),
            (new("2027-03/migration-window", Closes: "2027-02-03"), "has been used by March 2027: Load migration"),
            (new("2027-03/nothing", "2027-02-03"), "no such step"),
        ];

        foreach (var (move, cause) in refused)
            Assert.Contains(cause, await RefusalAsync(market, move), StringComparison.Ordinal);
    }

    [Fact]
    public async Task Reopening_voids_the_clearings_and_their_approval_until_results_are_published()
    {
        await using var market = await StartAsync();
        await market.UseAsync((MarketInputs inputs) => inputs.SetSettingsAsync(new OperatingSettings(), "operator"));
        var tier = new MarketName(March, Stage.Tier1);
        await market.RunToAsync($"{Tier1}/close");
        await market.UseAsync((ResultReview review) => review.ApproveAsync(tier, Decision));

        await MoveAsync(market, new Move(Tier1, Closes: "2027-02-11 12:00"));

        Assert.Empty(await market.RowsAsync<ClearingRun>());
        Assert.Empty(await market.RowsAsync<Approval>());
        Assert.Contains(await market.UseAsync((MarketWindows windows) => windows.OpenAsync()), window =>
            window.Key == Tier1
        );
        Assert.Equal(HoldKind.Approval, (await market.RunToAsync("2027-03/tier-1-results")).Hold);
        Assert.Equal(2, (await market.StepAsync("2027-03/tier-1-run/2027_M03-on")).Attempts);

        await market.UseAsync((ResultReview review) => review.ApproveAsync(tier, Decision));
        await market.Time.SettleAsync();
        Assert.Contains(
            "its results are published",
            await RefusalAsync(market, new Move(Tier1, Closes: "2027-02-16")),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task Extending_a_window_that_lost_time_opens_it()
    {
        await using var market = await StartAtAsync("2027-03/migration-window/open");
        await market.JumpToAsync((await market.StepAsync($"{Forecast}/open")).DueAt + Duration.FromHours(3));
        Assert.Equal(HoldKind.ShortWindow, Assert.Single((await market.Time.SettleAsync()).Stuck).Hold);
        var window = await market.UseAsync(
            (MarketWindows windows) => windows.GetAsync(March, Steps.ForecastLoadWindow)
        );
        Assert.Equal("01-14 17:00", Local(await market.UseAsync((Rescheduler it) => it.FullLengthCloseAsync(window))));
        Assert.NotEmpty((await PreviewAsync(market, new Move(Forecast, Closes: "2027-01-13 18:00"))).Warnings);

        var move = new Move(Forecast, Closes: "2027-01-14");
        var preview = await PreviewAsync(market, move);
        await market.JumpToAsync(market.Now + Duration.FromMinutes(5));
        await market.UseAsync((Rescheduler it) => it.MoveAsync(move, preview.Token, Decision));

        Assert.Empty(preview.Warnings);
        Assert.Empty((await market.Time.SettleAsync()).Stuck);
        Assert.Contains(await market.UseAsync((MarketWindows windows) => windows.OpenAsync()), open =>
            open.Key == Forecast
        );
    }

    internal static async Task MoveAsync(TestMarket market, Move move)
    {
        var preview = await PreviewAsync(market, move);
        await market.UseAsync((Rescheduler it) => it.MoveAsync(move, preview.Token, Decision));
    }

    internal static string[] Times(SchedulePreview preview) =>
        [
            .. preview.Shifts.Select(shift =>
                $"{shift.Step.Split('/')[1]} {Local(shift.To.Start)}{(shift.To.Closes is { } closes ? $" to {Local(closes)}" : "")}"
            ),
        ];

    internal static string Local(Instant moment) =>
        $"{moment.InZone(DateTimeZoneProviders.Tzdb["America/Los_Angeles"]):MM-dd HH:mm}";

    private static Task<SchedulePreview> PreviewAsync(TestMarket market, Move move) =>
        market.UseAsync((Rescheduler it) => it.PreviewAsync(move));

    private static async Task<string> RefusalAsync(TestMarket market, Move move) =>
        (await Assert.ThrowsAsync<BadInputException>(() => PreviewAsync(market, move))).Message;
}
