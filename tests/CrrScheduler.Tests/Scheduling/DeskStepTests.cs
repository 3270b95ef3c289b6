using System.Net.Http.Json;
using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Files.Outages;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Releases;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Markets.Publishing;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using CrrScheduler.Tests.Commands;
using CrrScheduler.Tests.Web;
using Microsoft.Playwright;
using NodaTime;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Scheduling;

public sealed class DeskStepTests
{
    private const string Window = "2027-03/tier-1-window/open";

    [BrowserFact]
    public async Task An_operator_adds_a_sign_off_and_the_window_waits_for_it_and_opens_once_it_is_ticked()
    {
        await using var site = await TestSite.StartAtAsync("2027-03/fnm-v2");
        var market = site.Market;
        var page = await site.BrowseAsync(Role.Operator);

        await page.GotoAsync("/operator/calendar-file");
        await page.GetByLabel("Edit it here")
            .FillAsync(
                With("sign-off: { task: Check the <b>model</b>., when: M-1 BD7, needs: fnm-v2 }")
                    .Replace("[eligibility, fnm-v2]", "[eligibility, fnm-v2, sign-off]", StringComparison.Ordinal)
            );
        await Press(AriaRole.Button, "Preview");
        Assert.Contains(
            "March 2027: Sign off is added, on Tue 9 Feb 2027, 08:00 PST.",
            await page.InnerTextAsync(".changes")
        );
        await CheckAsync("calendar-adds-task");
        await page.GetByLabel("Reason").FillAsync("Asked for by the auditors");
        await Press(AriaRole.Button, "Put this calendar in force");
        await page.GotoAsync("/operator");
        Assert.Contains("March 2027: Sign off", await page.InnerTextAsync("#desk-tasks"));
        await CheckAsync("today-with-task");

        await market.JumpToAsync((await market.StepAsync(Window)).DueAt + Duration.FromHours(2));
        await market.Time.SettleAsync();
        Assert.Equal(StepState.Waiting, (await market.StepAsync(Window)).State);
        Assert.Contains(await market.RowsAsync<Notice>(), notice =>
            notice is { Subject: "To do: March 2027: Sign off", Audience: Audience.Operators }
        );
        await page.GotoAsync("/operator/timeline");
        await CheckAsync("timeline-with-task");
        await page.GotoAsync("/operator");
        await CheckAsync("today-task-due");
        await Press(AriaRole.Link, "Tick it off");
        Assert.Contains("Check the <b>model</b>.", await page.InnerTextAsync("#desk-step"));
        await CheckAsync("task");
        await page.GetByLabel("Note").FillAsync("Compared with the outage list");
        await Press(AriaRole.Button, "Tick it off");

        Assert.Contains(
            "opens now, and gets its lost time back: it closes on Thu 11 Feb 2027, 17:00 PST",
            await page.InnerTextAsync("[role=status]")
        );
        Assert.Contains(
            "Ticked off by operator@example.org: Compared with the outage list",
            await page.InnerTextAsync("#desk-step")
        );
        await market.Time.SettleAsync();
        Assert.Equal(
            Steps.Tier1Window,
            Assert.Single(await market.UseAsync((MarketWindows windows) => windows.OpenAsync())).Name
        );
        await page.Context.CloseAsync();

        Task Press(AriaRole role, string name) =>
            page.Locator("main").GetByRole(role, new() { Name = name, Exact = true }).FollowAsync();

        async Task CheckAsync(string name)
        {
            await page.SaveScreenshotsAsync(name);
            if (name is "task" or "today-with-task")
                Assert.Empty(await page.AccessibilityFaultsAsync());
        }
    }

    [Fact]
    public async Task A_task_is_for_its_role_after_its_needs_and_is_void_when_they_are_done_again()
    {
        await using var site = await TestSite.StartAtAsync(Window);
        var market = site.Market;
        var (legal, other) = (await site.ClientAsync(Role.Operator), await site.ClientAsync(Role.Admin));
        var change = await ProcessPartsTests.ApplyAsync(
            market,
            Csv(
                With(
                        "review: { task: Review the awards., role: legal, when: M-1 BD9, needs: tier-1-run }",
                        "too-late: { task: x, when: M-1 BD1 }"
                    )
                    .Replace("BD10, needs: [tier-1-run]", "BD10, needs: [review]", StringComparison.Ordinal)
                    + "roles: { legal: [Operator@example.org, nobody] }"
            )
        );
        Assert.Equal(["The role legal names nobody, who is no operator or admin here."], change.Warnings);
        Assert.Equal(
            "2027-03/review",
            (await legal.GetAsync("/api/v1/operator/tasks").JsonAsync())
                .EnumerateArray()
                .Single()
                .GetProperty("step")
                .GetString()
        );

        Assert.Contains("until March 2027: Tier 1 clearing is done", await TickAsync(legal, "Early"));
        await market.RunToAsync("2027-03/review");
        Assert.Contains("wrong-role", await TickAsync(other, "Not mine"));
        Assert.Contains("say what you did", await TickAsync(legal, " "));
        await market.CrrAsync(2, "steps", "go-ahead", "2027-03/review", "--reason", "Round it");
        await market.CrrAsync(2, "steps", "tick", "2027-03/fnm-v3", "--note", "No task");
        Assert.Contains("is ticked off", await TickAsync(legal, "Fine"));
        Assert.Contains("already-done", await TickAsync(legal, "From a stale tab"));

        await market.UseAsync(
            (ResultReview review) => review.RejectAsync(new MarketName(March, Stage.Tier1), TestMarket.Decision)
        );
        Assert.Contains(
            "2027-03/review,2027-02-11T08:00:00-08:00,legal",
            await market.CrrAsync(0, "steps", "tasks", "--format", "csv")
        );
        await market.UseAsync((StepControl control) => control.ReleaseAsync("2027-03/tier-1-run", TestMarket.Decision));
        await market.Time.SettleAsync();
        await market.CrrAsync(0, "steps", "tick", "2027-03/review", "--note", "Fine again");
        Assert.Equal(StepState.Succeeded, (await market.RunToAsync("2027-03/tier-1-results")).State);
        Assert.Equal(
            ["Fine", "Fine again"],
            (await market.RowsAsync<AuditEntry>())
                .Where(entry => entry.Action == "tick")
                .OrderBy(entry => entry.Id)
                .Select(entry => entry.Detail)
        );

        static async Task<string> TickAsync(HttpClient client, string note) =>
            await (
                await client.PostAsJsonAsync("/api/v1/operator/steps/2027-03/review/tick", new { note })
            ).Content.ReadAsStringAsync();
    }

    [Fact]
    public async Task A_notice_is_sent_a_wait_ends_with_its_input_and_only_public_steps_are_shown()
    {
        await using var site = await TestSite.StartAtAsync("2027-03/eligibility");
        var market = site.Market;
        var branch = (await market.UseAsync((MarketInputs inputs) => inputs.OutagesAsync()))[0].Branch;
        await SetOutageAsync(new LocalDate(2027, 2, 20));
        string[] steps =
        [
            "hello: { notice: Bid soon., title: A public word, when: M-1 BD3 }",
            "memo: { notice: Desk only., title: A private word, public: false, when: M-1 BD3 }",
            "plans: { wait-for: outages, title: A private wait, when: M-1 BD3, at: 09:00 }",
            "model: { wait-for: network-model, title: A private model, when: M-1 BD3 }",
            "prices: { wait-for: prices, title: A private price, when: M-1 BD3 }",
        ];
        await ProcessPartsTests.ApplyAsync(market, Csv(With(steps)));
        steps[1] = steps[1].Replace("BD3", "BD3, at: 08:30", StringComparison.Ordinal);
        await ProcessPartsTests.ApplyAsync(market, Csv(With(steps)));

        Assert.Equal(HoldKind.MissingInput, (await market.RunToAsync("2027-03/plans")).Hold);
        await SetOutageAsync(new LocalDate(2027, 3, 2));
        await market.UseAsync((AwaitedInputs awaited) => awaited.ReleaseAsync());
        Assert.Empty((await market.Time.SettleAsync()).Stuck);

        Assert.Equal(
            "The market has day-ahead prices for every hour of January 2027.",
            (await market.StepAsync("2027-03/prices")).Outcome
        );
        var notices = (await market.RowsAsync<Notice>()).ToLookup(notice => notice.Audience);
        Assert.Single(notices[Audience.Everyone], notice =>
            notice is { Subject: "March 2027: A public word", Body: "Bid soon." }
        );
        Assert.Single(notices[Audience.Operators], notice => notice.Body == "Desk only.");
        var visitor = site.Anonymous();
        string[] shown =
        [
            await visitor.GetStringAsync("/calendar.ics"),
            await visitor.GetStringAsync("/api/v1/calendar?process=2027-03"),
            string.Concat(notices[Audience.Everyone].Select(notice => notice.Subject + notice.Body)),
        ];
        Assert.All(shown, text =>
            Assert.Equal((true, false), (text.Contains("A public word"), text.Contains("A private")))
        );

        Task SetOutageAsync(LocalDate start) =>
            market.UseAsync(
                (MarketInputs inputs) =>
                    inputs.SetOutagesAsync(
                        OutageFile.Write(
                            "outages.csv",
                            [new PlannedOutage("O1", branch, new Term(start, new LocalDate(2027, 3, 5)))]
                        ),
                        "test"
                    )
            );
    }

    [Fact]
    public async Task A_window_whose_lost_time_would_delay_its_results_holds_after_the_tick()
    {
        await using var market = await StartAtAsync("2027-03/fnm-v2");
        var gated = Csv(
            With("sign-off: { task: x, when: M-1 BD7 }")
                .Replace("[eligibility, fnm-v2]", "[eligibility, fnm-v2, sign-off]", StringComparison.Ordinal)
        );
        await ProcessPartsTests.ApplyAsync(market, gated);
        await market.RunToAsync("2027-03/sign-off");

        // A task that is dropped while it is due, and added again, falls due again.
        Assert.Contains(
            "nothing will wait for it",
            Assert.Single((await ProcessPartsTests.ApplyAsync(market, CalendarFile.Default)).Warnings)
        );
        await ProcessPartsTests.ApplyAsync(market, gated);
        await market.JumpToAsync((await market.StepAsync(Window)).DueAt + Duration.FromDays(2));
        Assert.Equal(HoldKind.Task, Assert.Single((await market.Time.SettleAsync()).Stuck).Hold);

        var outcome = await market.UseAsync(
            (TaskDesk tasks) => tasks.TickAsync("2027-03/sign-off", "ana", Role.Operator, "Late")
        );

        Assert.Contains("Tier 1 results will be published on", outcome);
        Assert.Equal(
            (Window, HoldKind.ShortWindow),
            (await market.Time.SettleAsync()).Stuck.Select(step => (step.Id, step.Hold!.Value)).Single()
        );
    }

    private static string With(params string[] steps) =>
        CalendarFile
            .Default.Text()
            .Replace("\nmonthly:\n", $"\nmonthly:\n  {string.Join("\n  ", steps)}\n", StringComparison.Ordinal);
}
