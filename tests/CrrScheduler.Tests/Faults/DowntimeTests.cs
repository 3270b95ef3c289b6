using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Edges.Monitoring;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using Microsoft.EntityFrameworkCore;
using NodaTime;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Faults;

public sealed class DowntimeTests
{
    private const string Open = "2027-03/forecast-load-window/open";
    private const string Close = "2027-03/forecast-load-window/close";

    [Fact]
    public async Task Missed_steps_are_reported_and_run_in_order_and_a_window_that_should_have_opened_holds()
    {
        await using var market = await LiveMarket.AfterAsync("2027-03/migration-window/close");
        var tier1 = await market.StepAsync("2027-03/tier-1-window/open");
        await market.ShiftAsync(market.Now - tier1.DueAt - Duration.FromHours(1));

        await using var worker = await market.StartWorkerAsync();

        Assert.Equal(HoldKind.ShortWindow, (await market.EndOfAsync(tier1.Id)).Hold);
        var eligibility = await market.StepAsync("2027-03/eligibility");
        var version1 = await market.StepAsync("2027-03/fnm-v1");
        // Neither needs the other: only their dates order them.
        Assert.True(
            eligibility.FinishedAt <= version1.StartedAt,
            $"{version1.Title} began before {eligibility.Title} was done."
        );
        var alerts = (await market.RowsAsync<Notice>()).ConvertAll(notice => notice.Subject);
        Assert.All([eligibility, version1, tier1], step => Assert.Single(alerts, $"Late: {step.Title}"));
    }

    [Fact]
    public async Task A_window_may_lose_its_grace_but_nothing_of_its_last_minutes()
    {
        await using var market = await LiveMarket.AfterAsync(Open);
        await market.ShiftAsync(market.Now - (await market.StepAsync(Close)).DueAt - Duration.FromMinutes(30));

        // Each outage is given as seconds before the close. The workers were down for the half hour after it.
        Assert.Null(await LostAsync(market));
        Assert.Null(await LostAsync(market, (7200, 7140)));
        Assert.Contains("0:01:01 in all", await LostAsync(market, (7200, 7139)), StringComparison.Ordinal);
        Assert.Contains(
            "0:01:20 in all",
            await LostAsync(market, (7200, 7160), (3600, 3560)),
            StringComparison.Ordinal
        );
        Assert.Null(await LostAsync(market, (615, 600)));
        Assert.Contains("0:00:15 in all", await LostAsync(market, (614, 599)), StringComparison.Ordinal);
        Assert.Contains("0:00:05 in all", await LostAsync(market, (5, -900)), StringComparison.Ordinal);
        Assert.Null(await LostAsync(market, (0, -900)));
    }

    [Fact]
    public async Task A_window_that_lost_its_middle_holds_and_once_extended_closes()
    {
        await using var market = await LiveMarket.AfterAsync(Open);
        await market.ShiftAsync(market.Now - (await market.StepAsync(Close)).DueAt + Duration.FromHours(1));
        await LostAsync(market, (36_000, 25_200));
        await market.UseAsync((LateStepAlerts alerts) => alerts.CheckAsync());
        var alert = Assert.Single(await market.RowsAsync<Notice>(), notice =>
            notice.Subject == "Lost time: March 2027: Load forecast window"
        );
        Assert.Contains("3:00:00 in all", alert.Body, StringComparison.Ordinal);

        await market.DueInAsync(Close, 0);
        await using var worker = await market.StartWorkerAsync();
        Assert.Equal(HoldKind.ShortWindow, (await market.EndOfAsync(Close)).Hold);

        await market.UseAsync((StepControl control) => control.ReleaseAsync(Close, Decision));
        var again = await market.EndOfAsync(Close);
        Assert.Equal((HoldKind.ShortWindow, 2), (again.Hold, again.Attempts));

        await market.DueInAsync(Close, 1);
        await market.UseAsync((StepControl control) => control.ReleaseAsync(Close, Decision));
        Assert.Equal(StepState.Succeeded, (await market.EndOfAsync(Close)).State);
    }

    [Fact]
    public async Task A_silence_of_over_ten_seconds_is_downtime_and_so_is_a_shorter_one_with_a_failed_beat()
    {
        await using var market = await StartAsync();
        var start = market.Now;
        foreach (var (second, afterFailure) in new[] { (0, false), (10, false), (21, false), (23, true), (27, true) })
        {
            await market.JumpToAsync(At(second));
            await market.UseAsync((Uptime uptime) => uptime.RecordHeartbeatAsync(afterFailure));
        }

        Interval[] known = [new(At(10), At(21)), new(At(23), At(27))];
        Assert.Equal(known, await DowntimeAtAsync(37));
        Assert.Equal([.. known, new(At(27), At(38))], await DowntimeAtAsync(38));

        Instant At(int second) => start + Duration.FromSeconds(second);

        async Task<List<Interval>> DowntimeAtAsync(int second)
        {
            await market.JumpToAsync(At(second));
            return await market.UseAsync((Uptime uptime) => uptime.DowntimeAsync(start, At(60)));
        }
    }

    /// <summary>Records that web nodes were always up, but for these outages.</summary>
    private static async Task<string?> LostAsync(TestMarket market, params (int From, int To)[] outages)
    {
        var window = new Window(await market.StepAsync(Open), await market.StepAsync(Close));
        Instant[] edges =
        [
            window.Opens,
            .. outages
                .SelectMany(outage => new[] { outage.From, outage.To })
                .Select(before => window.Closes - Duration.FromSeconds(before)),
            window.Closes + Duration.FromDays(1),
        ];
        await market.UseAsync(
            async (CrrDb db) =>
            {
                await db.Set<UptimeSpan>().ExecuteDeleteAsync();
                db.AddRange(edges.Chunk(2).Select(span => new UptimeSpan(span[0], span[1])));
                await db.SaveChangesAsync();
            }
        );
        return await market.UseAsync((LostTime lost) => lost.SinceOpeningAsync(window));
    }
}
