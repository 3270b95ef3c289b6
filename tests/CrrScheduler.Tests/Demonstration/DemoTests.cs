using System.Net;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Commands;
using CrrScheduler.Files;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.AfterMarket.Trades;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Publishing;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using CrrScheduler.Simulation.Demonstration;
using CrrScheduler.Tests.Web;
using Microsoft.AspNetCore.Builder;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;
using NodaTime;

namespace CrrScheduler.Tests.Demonstration;

[Trait("Category", "Soak")]
public sealed class DemoTests
{
    private const string Failed = "2027-01/fnm-v1";
    private const string Unapproved = "2027/auction-results";

    [Fact]
    public async Task The_demo_has_a_past_and_work_for_everyone_and_goes_on_when_that_is_done()
    {
        WebApplication? app = null;
        var market = await TestMarket.StartAsync(Demo.Scenario, database =>
            app = DemoCommand.Site(database, "http://127.0.0.1:0")
        );
        await using var site = new TestSite(market, app!);
        var demo = market.Services.GetRequiredService<Demo>();
        var visitor = site.Anonymous();
        Assert.Equal(HttpStatusCode.ServiceUnavailable, (await visitor.GetAsync("/healthz")).StatusCode);

        // The first start is stopped halfway, and loses its passwords.
        using var stop = new CancellationTokenSource();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            demo.PrepareAsync(
                market.Database.Folder,
                line => stop.CancelAfter(line.Contains("Sep", StringComparison.Ordinal) ? 0 : -1),
                stop.Token
            )
        );
        await File.WriteAllTextAsync(Path.Combine(market.Database.Folder, DemoLogins.FileName), "{\"adm");
        var logins = await demo.PrepareAsync(market.Database.Folder, _ => { }, default);

        Assert.Equal(5, logins.DistinctBy(login => login.Password).Count());
        foreach (var login in logins)
            Assert.NotNull(
                await market.UseAsync(
                    (Credentials credentials) => credentials.ByPasswordAsync(login.Name, login.Password)
                )
            );
        Assert.Equal(HttpStatusCode.OK, (await visitor.GetAsync("/healthz")).StatusCode);
        await HasAPastAsync(market);
        Assert.Contains(
            "2026-12/auction-window",
            (await market.UseAsync((MarketWindows all) => all.OpenAsync())).Select(each => each.Key)
        );
        Assert.Equal(HoldKind.Approval, (await market.StepAsync(Unapproved)).Hold);
        Assert.Null(
            await market.UseAsync(
                (ResultsGate gate) => gate.WhyStaleAsync(new MarketName(ProcessId.Annual(2027), Stage.Auction))
            )
        );
        Assert.Equal(StepState.Failed, (await market.StepAsync(Failed)).State);
        Assert.Contains("1_2_2", (await market.StepAsync(Failed)).Outcome, StringComparison.Ordinal);

        await visitor.SubmitAsync("/sign-in", ("name", logins[0].Name), ("password", logins[0].Password));
        var mended = new InputFile("outages.csv", await visitor.GetByteArrayAsync("/operator/mended-outages"));
        await visitor.SubmitAsync(
            $"/operator/step/{Failed}?handler=Outages",
            ("file", mended),
            ("reason", "The bypass is gone")
        );
        await market.Time.SettleAsync();
        Assert.Equal(StepState.Succeeded, (await market.StepAsync(Failed)).State);

        Assert.Contains("Done: December 2026: close auction bid window", await SkipAsync(), StringComparison.Ordinal);
        Assert.Contains("December 2026: auction results (to be approved)", await SkipAsync(), StringComparison.Ordinal);
        foreach (var process in new[] { ProcessId.Annual(2027), ProcessId.Monthly(2026, 12) })
            await market.UseAsync(
                (ResultReview review) =>
                    review.ApproveAsync(new MarketName(process, Stage.Auction), TestMarket.Decision)
            );
        Assert.Empty((await market.Time.SettleAsync()).Stuck.Select(step => $"{step.Id}: {step.Outcome}"));

        var before = await StateAsync(market);
        Assert.Equal(logins, await demo.PrepareAsync(market.Database.Folder, Assert.Fail, default));
        Assert.Equal(before, await StateAsync(market));

        async Task<string> SkipAsync() => (await visitor.SubmitAsync("/account/skip", ("from", "/operator"))).Flash();
    }

    private static async Task HasAPastAsync(TestMarket market)
    {
        string[] done =
        [
            "2027/tier-3-results",
            "2026-10/settlement",
            "2026-11/auction-results",
            "2026-12/load-migration",
        ];
        foreach (var step in done)
            Assert.Equal(StepState.Succeeded, (await market.StepAsync(step)).State);

        Assert.Contains(
            "moved from",
            (await market.StepAsync("2026-10/grid-changes")).Outcome,
            StringComparison.Ordinal
        );
        var holdings = await market.UseAsync((CrrLedger ledger) => CrrLedger.CrrsAsync(ledger.Entries()));
        Assert.Contains(holdings, crr => crr.Origin == Origin.Merchant);
        Assert.NotEmpty(await market.UseAsync((TradeDesk trades) => trades.ListAsync(participant: null)));
        Assert.Contains(await market.RowsAsync<MarketProcess>(), process => process.Id == ProcessId.Monthly(2027, 5));
    }

    private static async Task<(Instant Now, int Attempts, int Entries, int Audited)> StateAsync(TestMarket market) =>
        (
            market.Now,
            (await market.RowsAsync<StepAttempt>()).Count,
            (await market.RowsAsync<LedgerEntry>()).Count,
            await market.UseAsync((CrrDb db) => db.Set<Operations.Core.Audit.AuditEntry>().CountAsync())
        );
}
