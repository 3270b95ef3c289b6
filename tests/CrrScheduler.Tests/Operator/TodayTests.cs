using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Edges.Monitoring;
using CrrScheduler.Operations.Edges.NoticeDelivery;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Tests.Commands;
using CrrScheduler.Tests.Web;
using Microsoft.EntityFrameworkCore;
using Microsoft.Playwright;
using NodaTime;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Operator;

/// <summary>Today must never say that all is well while it is not.</summary>
public sealed class TodayTests
{
    private const string Eligibility = "2027-03/eligibility";

    [BrowserFact]
    public async Task Missing_margins_and_a_credit_call_need_a_person_and_the_auction_waits_for_the_margins()
    {
        await using var site = await TestSite.StartAtAsync("2027-03/tier-2-results");
        var market = site.Market;
        var page = await site.BrowseAsync(Role.Operator);
        await page.GotoAsync("/operator");
        Assert.Contains("Nothing needs you.", await page.InnerTextAsync(".lead"));

        await AttendAsync(market);
        // As in a market that never had any.
        await Sql.ValueAsync(
            market.Database.ConnectionString,
            """
            SET LOCAL session_replication_role = replica;
            DELETE FROM margin_postings; DELETE FROM unsorted_notices; DELETE FROM notices WHERE id = 'margins/1'
            """
        );
        await page.ReloadAsync();
        Assert.Equal(
            "Credit margins Missing No margins are posted, so every bid is refused. There are prices enough to post them. "
                + "Needed by Mon 22 Feb 2027, 08:00 PST, for March 2027: Auction bid window. Post margins",
            Assert.Single(await TasksAsync(page))
        );
        Assert.Contains("2027-03,margins,missing,", await market.CrrAsync(1, "ready", "--format", "csv"));

        var opening = await market.RunToAsync("2027-03/auction-window/open");
        Assert.Equal((StepState.Held, HoldKind.NotReady), (opening.State, opening.Hold));
        await page.ReloadAsync();
        Assert.StartsWith(
            "March 2027: open auction bid window Held No margins are posted",
            Assert.Single(await TasksAsync(page))
        );
        await page.FollowAsync(".tasks .button");
        await page.FillAsync("#post-margins [name=reason]", "A new market");
        await page.FollowAsync("#post-margins button");
        await market.UseAsync((StepRequirements held) => held.ReleaseSuppliedAsync());
        await market.Time.SettleAsync();
        Assert.Equal(StepState.Succeeded, (await market.StepAsync(opening.Id)).State);
        Assert.DoesNotContain("missing", await market.CrrAsync(0, "ready"));

        await market.UseAsync(
            (ParticipantDesk desk) =>
                desk.AddAsync("THIN", ParticipantKind.Trader, new(Name: "Thin", Registered: true), "test")
        );
        await market.IssueAsync(
            new Crr(
                "COSTLY",
                "THIN",
                "NO_HISTORY",
                Lap,
                Mw.Truncate(10),
                Hedge.Obligation,
                TimeOfUse.On,
                March.Term,
                Origin.Auction
            )
        );
        await market.UseAsync((CreditReview review) => review.CatchUpAsync());
        await page.GotoAsync("/operator");
        // Called on Monday, with two business days to post.
        Assert.Matches(
            @"^THIN is called for collateral Credit call It is \$[0-9,.]+ short.* by the end of Wed 24 Feb 2027",
            Assert.Single(await TasksAsync(page))
        );
        await CheckAsync(page, "credit call");
        await page.Context.CloseAsync();
    }

    [BrowserFact]
    public async Task Eligibility_holds_for_a_missing_forecast_and_follows_one_that_comes_before_the_tier_opens()
    {
        await using var site = await TestSite.StartAtAsync("2027-03/load-migration");
        var market = site.Market;
        await AttendAsync(market);
        await AddLateLseAsync(market);
        Assert.Equal(HoldKind.NotReady, (await market.RunToAsync(Eligibility)).Hold);

        var page = await site.BrowseAsync(Role.Operator);
        await page.GotoAsync("/operator");
        Assert.StartsWith(
            "March 2027: eligible quantities Held No load forecast from LATE.",
            Assert.Single(await TasksAsync(page))
        );
        await CheckAsync(page, "held");
        await page.GotoAsync("/operator/processes/2027-03");
        Assert.Contains("Lacks an input", await page.InnerTextAsync(".step-graph > .warn"));
        await CheckAsync(page, "process");
        await page.FollowAsync(".step-graph > .warn");
        await page.FillAsync("[name=reason]", "They do not answer");
        await page.FollowAsync("button[value=GoAhead]");
        await market.Time.SettleAsync();
        Assert.Equal(
            "Eligible quantities are set for 8 of 9 LSEs. None for LATE.",
            (await market.StepAsync(Eligibility)).Outcome
        );

        await page.GotoAsync("/operator/eligibility/load/2027-03");
        await CheckAsync(page, "load");
        await page.SetInputFilesAsync(
            "[name=files]",
            new FilePayload
            {
                Name = "late.csv",
                MimeType = "text/csv",
                Buffer = Forecast().Content.ToArray(),
            }
        );
        await page.FillAsync("[name=reason]", "Sent by mail");
        await page.FollowAsync("main button.primary");
        await market.Time.SettleAsync();
        Assert.Equal("Eligible quantities are set for 9 of 9 LSEs.", (await market.StepAsync(Eligibility)).Outcome);
        Assert.Equal(
            "LATE",
            Assert
                .Single(await market.RowsAsync<Notice>(), notice =>
                    notice.Subject.EndsWith("recomputed", StringComparison.Ordinal)
                )
                .Participant
        );
        await page.Context.CloseAsync();

        await market.RunToAsync("2027-03/tier-1-window/open");
        var today = await market.UseAsync((ScheduleStatus board) => board.TodayAsync());
        Assert.StartsWith(
            "Nothing from LATE, LSE_01, ",
            Assert.Single(await market.UseAsync((Concerns all) => all.AllAsync(today))).Detail
        );
        Assert.Equal(
            [100, 100],
            (
                await market.UseAsync((TierLimits limits) => limits.OfAsync(new MarketName(March, Stage.Tier1), "LATE"))
            ).Select(limit => limit.Mw.Value)
        );
        Assert.Contains(
            "a tier has opened",
            await market.CrrAsync(2, "steps", "rerun", Eligibility, "--reason", "Again")
        );
        await Assert.ThrowsAsync<BadInputException>(() =>
            market.UseAsync((LoadDesk desk) => desk.EnterAsync(March, "LATE", [Forecast()], TestMarket.Decision))
        );
        await Assert.ThrowsAsync<BadInputException>(() =>
            market.UseAsync(
                (Rescheduler moves) =>
                    moves.PreviewAsync(new Move("2027-03/forecast-load-window", Closes: "2027-02-12"))
            )
        );
    }

    [Fact]
    public async Task An_unattended_market_goes_ahead_and_says_whom_it_left_out_and_the_window_can_still_reopen()
    {
        await using var market = await StartAtAsync("2027-03/load-migration");
        await AddLateLseAsync(market);

        Assert.Equal(StepState.Succeeded, (await market.RunToAsync(Eligibility)).State);
        Assert.Contains(
            "No load forecast from LATE. Enter it before the first tier opens",
            await market.CrrAsync(1, "ready")
        );
        await market.CrrAsync(0, "steps", "rerun", Eligibility, "--reason", "The rules changed");
        await market.Time.SettleAsync();
        Assert.Equal(2, (await market.StepAsync(Eligibility)).Attempts);

        var reopening = new Move("2027-03/forecast-load-window", Closes: "2027-02-03");
        var preview = await market.UseAsync((Rescheduler moves) => moves.PreviewAsync(reopening));
        Assert.Equal(["2027-03/forecast-load-window", Eligibility], preview.Shifts.Select(shift => shift.Step));
        await market.UseAsync((Rescheduler moves) => moves.MoveAsync(reopening, preview.Token, TestMarket.Decision));
        await market.UseAsync((LoadDesk desk) => desk.SubmitAsync(March, "LATE", [Forecast()], "late"));
        Assert.Equal("Eligible quantities are set for 9 of 9 LSEs.", (await market.RunToAsync(Eligibility)).Outcome);
    }

    [BrowserFact]
    public async Task Today_left_open_shows_the_windows_that_open_and_says_when_it_cannot()
    {
        await using var site = await TestSite.StartAsync();
        var page = await site.BrowseAsync(Role.Operator);
        await page.Clock.InstallAsync();
        await page.GotoAsync("/operator");
        Assert.Contains("No window is open.", await page.InnerTextAsync("main"));

        await site.Market.RunToAsync("2027-03/forecast-load-window/open");
        await UntilShownAsync(async () => await page.Locator(".open-window").CountAsync() == 2);
        Assert.DoesNotContain("No window is open.", await page.InnerTextAsync("main"));
        Assert.Contains("12 Jan 2027", await page.InnerTextAsync("#clock"));
        await CheckAsync(page, "open windows");

        await page.GotoAsync("/operator/step/2027-03/fnm-v0");
        await page.FillAsync("[name=reason]", "Half a thought");
        await UntilShownAsync(async () =>
            (await page.InnerTextAsync("#behind")).Contains("a form is being filled in", StringComparison.Ordinal)
        );
        Assert.Equal("Half a thought", await page.InputValueAsync("[name=reason]"));

        await page.Context.ClearCookiesAsync();
        await UntilShownAsync(async () =>
            (await page.InnerTextAsync("#behind")).Contains("Your session has ended", StringComparison.Ordinal)
        );
        await page.Context.CloseAsync();

        async Task UntilShownAsync(Func<Task<bool>> isShown)
        {
            await page.Clock.FastForwardAsync(10_000);
            await UntilAsync(isShown);
        }
    }

    [BrowserFact]
    public async Task The_review_lists_awards_and_draws_the_grid_and_enter_decides_nothing()
    {
        await using var site = await TestSite.StartAtAsync("2027-03/tier-1-window/close");
        var page = await site.BrowseAsync(Role.Admin);
        var refused = new List<string>();
        page.Console += (_, line) =>
            refused.AddRange(
                line.Text.Contains("Content Security Policy", StringComparison.Ordinal) ? [line.Text] : []
            );
        await page.GotoAsync("/operator/results/ALLOC_MN_2027_M03_T1");
        Assert.Equal(
            ["DLAP_CENTRAL", "DLAP_NORTH", "DLAP_SOUTH"],
            await page.Locator(".zones .name").AllTextContentsAsync()
        );
        Assert.NotEqual(0, await page.Locator(".zones .binds").CountAsync());
        await CheckAsync(page, "review");

        await page.EvaluateAsync("addEventListener('submit', () => document.body.dataset.sent = true, true)");
        await page.FillAsync("[name=reason]", "A rating is wrong");
        await page.PressAsync("[name=reason]", "Enter");
        Assert.Null(await page.GetAttributeAsync("body", "data-sent"));
        Assert.Empty(await site.Market.RowsAsync<Approval>());

        await page.FillAsync("[name=search]", "lse_03 -on");
        await page.FollowAsync("text=/^Find$/");
        Assert.Equal(["LSE_03"], (await page.Locator("#order-awards td:nth-child(2)").AllInnerTextsAsync()).Distinct());
        Assert.Equal(
            ["On-peak"],
            (await page.Locator("#order-awards td:nth-child(4)").AllInnerTextsAsync()).Distinct()
        );

        var job = (await site.Market.StepAsync("2027-03/tier-1-run/2027_M03-on")).JobId;
        await page.GotoAsync("/hangfire");
        await page.GotoAsync($"/hangfire/jobs/details/{job}");
        await page.SaveScreenshotsAsync("today job");
        await page.FollowAsync("#step");
        Assert.Equal("March 2027: Tier 1 clearing", await page.InnerTextAsync("h1"));
        Assert.True(refused.Count == 0, string.Join('\n', refused));
        await page.Context.CloseAsync();
    }

    [Fact]
    public async Task Failed_mail_and_workers_that_are_down_need_a_person()
    {
        await using var market = await StartAsync(node: NoWorker);
        await market.UseAsync(
            async (CrrDb db) =>
            {
                foreach (var days in new[] { 0, 8 })
                {
                    var mail = db.Add(
                        new Delivery
                        {
                            Channel = Channel.Mail,
                            Address = "a@example.org",
                            Subject = "s",
                            Body = "b",
                        }
                    ).Entity;
                    mail.Record(
                        new Attempt(DeliveryState.Failed, "550 No such user"),
                        MarketClock.Real.GetCurrentInstant() - Duration.FromDays(days)
                    );
                }
                await db.SaveChangesAsync();
            }
        );
        await market.JumpToAsync(
            (await market.StepAsync("2027-03/migration-window/open")).DueAt + Duration.FromMinutes(11)
        );

        var today = await market.UseAsync((ScheduleStatus board) => board.TodayAsync());
        var concerns = await market.UseAsync((Concerns all) => all.AllAsync(today));

        Assert.Equal(["workers", "deliveries"], concerns.Select(concern => concern.Cause));
        Assert.Equal(
            "Messages that have not arrived: 1. The last attempt ended with: 550 No such user",
            concerns[1].Detail
        );
    }

    [Fact]
    public async Task Slack_runs_to_the_next_date_that_participants_see()
    {
        await using var market = await StartAsync(node: NoWorker);
        var steps = await market.UseAsync((ScheduleStatus board) => board.StepsAsync(March));
        double? HoursOf(string name, Instant now) =>
            new Slack(steps, now).Of(steps.Single(step => step.Name == name))?.TotalHours;

        // Tier 1 opens on 10 February at 08:00, and its results are due on the 12th at 15:00. Version 1 is due on the 4th.
        Assert.Equal(6 * 24, HoursOf(Steps.FnmV1, market.Now));
        Assert.Equal(46, HoursOf(Steps.Tier1Window, market.Now));
        Assert.Equal(-2, HoursOf(Steps.FnmV1, Instant.FromUtc(2027, 2, 10, 18, 0)));
        Assert.Null(HoursOf(Steps.Settlement, market.Now));
    }

    private static string Lap => new LocationMap(Small(March).Model).Laps[0];

    private static Task AttendAsync(TestMarket market) =>
        market.UseAsync(
            async (MarketInputs inputs) =>
                await inputs.SetSettingsAsync(await inputs.SettingsAsync() with { Unattended = false }, "test")
        );

    private static Task<Participant> AddLateLseAsync(TestMarket market) =>
        market.UseAsync(
            (ParticipantDesk desk) =>
                desk.AddAsync("LATE", ParticipantKind.Lse, new("Late", [Lap], Registered: true), "test")
        );

    private static InputFile Forecast() =>
        Csv(
            "date,hour,mw\n"
                + string.Concat(
                    Small(March)
                        .Calendar.HoursOf(March.Term)
                        .Select(hour => $"{hour.Date:uuuu-MM-dd},{hour.HourEnding},100\n")
                )
        );

    private static async Task<IEnumerable<string>> TasksAsync(IPage page) =>
        (await page.Locator(".tasks li").AllInnerTextsAsync()).Select(task =>
            string.Join(' ', task.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries))
        );

    private static async Task CheckAsync(IPage page, string name)
    {
        Assert.Empty(await page.AccessibilityFaultsAsync());
        await page.SaveScreenshotsAsync($"today {name}");
    }
}
