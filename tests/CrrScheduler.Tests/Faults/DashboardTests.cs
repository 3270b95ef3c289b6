using System.Net;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Tests.Web;
using Hangfire;
using Hangfire.States;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Playwright;
using static CrrScheduler.Tests.Faults.FailureTests;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Faults;

public sealed class DashboardTests
{
    private const string Admin = "admin@example.org";

    [BrowserFact]
    public async Task An_admin_reruns_a_failed_step_from_the_dashboard_and_the_process_goes_on()
    {
        await using var site = await TestSite.StartAsync();
        var market = site.Market;
        var failed = await FailAsync(site.Market);
        var page = await site.BrowseAsync(Role.Admin);

        await page.GotoAsync("/hangfire/jobs/failed");
        Assert.Contains(
            "March 2027: network model, version 0",
            await page.InnerTextAsync("table"),
            StringComparison.Ordinal
        );
        Assert.Contains("no interface 'NOWHERE'", await page.InnerTextAsync("table"), StringComparison.Ordinal);
        await page.SaveScreenshotsAsync("dashboard-failed");
        await market.UseAsync((MarketInputs inputs) => inputs.SetRulesAsync(MarketRules.Default, "operator"));
        await page.CheckAsync(".js-jobs-list-select-all");
        await page.GetByRole(AriaRole.Button, new() { Name = "Requeue jobs" }).ClickAsync();
        await page.GetByText("You have no failed jobs").WaitForAsync();

        await market.RunToAsync("2027-03/fnm-v1");
        Assert.Equal(StepState.Succeeded, (await market.StepAsync("2027-03/fnm-v1")).State);
        await page.GotoAsync($"/hangfire/jobs/details/{failed.JobId}");
        Assert.Contains(
            $"Requeued by {Admin}. The failed step runs again.",
            await page.InnerTextAsync("body"),
            StringComparison.Ordinal
        );
        await page.SaveScreenshotsAsync("dashboard-job");
        Assert.Equal([$"requeue-job {Version0}"], await PressesAsync(market));
        await page.Context.CloseAsync();
    }

    [Fact]
    public async Task Every_button_is_audited_and_none_repeats_hastens_or_loses_a_step()
    {
        const string Future = "2027-03/tier-1-window/open";
        await using var site = await TestSite.StartAsync();
        var market = site.Market;
        var failed = await FailAsync(site.Market);
        var admin = await site.ClientAsync(Role.Admin);
        var database = market.Database.ConnectionString;
        var jobs = market.Services.GetRequiredService<IBackgroundJobClient>();
        var opened = await market.StepAsync("2027-03/forecast-load-window/open");
        var closed = await market.StepAsync("2027-03/forecast-load-window/close");
        var early = jobs.Schedule<StepJobs>(
            job => job.RunAsync(Future, null!, CancellationToken.None),
            TimeSpan.FromDays(1)
        );
        var notices = await Sql.LinesAsync(database, "SELECT id FROM notices ORDER BY id");

        await PressAsync(admin, "succeeded/requeue", opened.JobId!, closed.JobId!);
        await PressAsync(admin, "scheduled/enqueue", early);
        await market.UntilNoJobIsLeftAsync();
        Assert.Contains(
            "Nothing done: the step has already succeeded.",
            await HistoryAsync(admin, closed.JobId!),
            StringComparison.Ordinal
        );
        Assert.Contains("Nothing done: the step waits for", await HistoryAsync(admin, early), StringComparison.Ordinal);
        var window = await market.StepAsync(Future);
        Assert.Equal((StepState.Waiting, 0), (window.State, window.Attempts));
        Assert.Equal(notices, await Sql.LinesAsync(database, "SELECT id FROM notices ORDER BY id"));

        await PressAsync(admin, "failed/delete", failed.JobId!);
        await PressAsync(admin, $"actions/delete/{early}");
        Assert.Equal(StepState.Failed, (await market.StepAsync(Version0)).State);
        await market.UseAsync((MarketInputs inputs) => inputs.SetRulesAsync(MarketRules.Default, "operator"));
        await PressAsync(admin, $"actions/requeue/{failed.JobId}");
        Assert.Equal(StepState.Succeeded, (await market.RunToAsync(Future)).State);

        // As Hangfire's expiry does.
        await Sql.ValueAsync(database, "DELETE FROM hangfire.job");
        var attempts = (await market.RowsAsync<StepAttempt>())
            .Where(attempt => attempt.StepId == Version0)
            .OrderBy(attempt => attempt.Number);
        Assert.Equal([StepState.Failed, StepState.Succeeded], attempts.Select(attempt => attempt.EndedAs!.Value));
        Assert.Equal(
            [
                $"requeue-job {opened.Id}",
                $"requeue-job {closed.Id}",
                $"requeue-job {Future}",
                $"delete-job {Version0}",
                $"delete-job {Future}",
                $"requeue-job {Version0}",
            ],
            await PressesAsync(market)
        );
    }

    [Fact]
    public async Task Deleting_the_job_of_a_due_step_only_gets_it_another()
    {
        await using var market = await StartAsync(node: NoWorker);
        var first = await market.QueueAsync("2027-03/migration-window/open");
        var job = first.JobId!;
        Assert.True(
            await market.UseAsync(
                (DashboardActions buttons) => buttons.PressAsync(Admin, job, new DeletedState(), null)
            )
        );

        await using var worker = await market.StartWorkerAsync();

        var done = await market.EndOfAsync(first.Id);
        Assert.Equal(StepState.Succeeded, done.State);
        Assert.NotEqual(job, done.JobId);
    }

    private static async Task<Step> FailAsync(TestMarket market)
    {
        await SetInvalidRulesAsync(market);
        var failed = await market.RunToAsync(Version0);
        await Sql.UntilAsync(
            market.Database.ConnectionString,
            $"SELECT 1 FROM hangfire.job WHERE id = {failed.JobId} AND statename = 'Failed'"
        );
        return failed;
    }

    /// <summary>Sends what the dashboard's script does.</summary>
    private static async Task PressAsync(HttpClient admin, string button, params string[] jobIds)
    {
        var page = await admin.PageAsync("/hangfire/jobs/failed");
        using var press = new HttpRequestMessage(HttpMethod.Post, $"/hangfire/jobs/{button}")
        {
            Content = new FormUrlEncodedContent(jobIds.Select(id => KeyValuePair.Create("jobs[]", id))),
            Headers = { { Meta("csrf-header"), Meta("csrf-token") } },
        };
        using var answer = await admin.SendAsync(press);
        Assert.Equal(HttpStatusCode.NoContent, answer.StatusCode);

        string Meta(string name) => page.QuerySelector($"meta[name={name}]")!.GetAttribute("content")!;
    }

    private static async Task<string> HistoryAsync(HttpClient admin, string jobId) =>
        (await admin.PageAsync($"/hangfire/jobs/details/{jobId}")).TextOf("body");

    private static async Task<IEnumerable<string>> PressesAsync(TestMarket market) =>
        from entry in await market.RowsAsync<AuditEntry>()
        where entry.Actor == Admin && entry.Action.EndsWith("-job", StringComparison.Ordinal)
        orderby entry.Id
        select $"{entry.Action} {entry.Subject}";
}
