using System.Collections.Concurrent;
using CrrScheduler.Calendar;
using CrrScheduler.Market;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Markets.Submissions;
using CrrScheduler.Operations.Workflow;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Faults;

public sealed class RacingTheCloseTests
{
    private static readonly MarketName Tier1 = new(March, Stage.Tier1);
    private static readonly string Source = new LocationMap(Small(March).Model).Sources[0];

    [Fact]
    public async Task On_the_real_clock_every_acknowledged_order_is_cleared_and_no_other()
    {
        await using var market = await LiveMarket.AfterAsync("2027-03/tier-1-window/open");
        // The orders go straight to the desk, so no web node records uptime.
        await market.UseAsync(
            async (MarketInputs inputs) =>
                await inputs.SetSettingsAsync(
                    await inputs.SettingsAsync() with
                    {
                        WindowGraceSeconds = 3600,
                        WindowLastMinutes = 0,
                    },
                    "test"
                )
        );
        // Slow submissions make sure that some are in flight when the closing step starts.
        await Sql.ValueAsync(
            market.Database.ConnectionString,
            """
            CREATE FUNCTION slow_insert() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(0.4); RETURN NULL; END';
            CREATE TRIGGER slow_insert AFTER INSERT ON portfolios FOR EACH ROW EXECUTE FUNCTION slow_insert();
            """
        );
        var limits = (await market.UseAsync((TierLimits all) => all.OfAsync(Tier1, "LSE_01")))
            .Concat(await market.UseAsync((TierLimits all) => all.OfAsync(Tier1, "LSE_02")))
            .Where(limit => limit.Tou == TimeOfUse.On && limit.Mw.Value > 1)
            .DistinctBy(limit => limit.Participant);
        await using var worker = await market.StartWorkerAsync();
        var receipts = new ConcurrentDictionary<string, Portfolio>();

        var racers = limits
            .SelectMany(limit => "ABC".Select(lane => Task.Run(() => RaceAsync(market, limit, lane, receipts))))
            .ToList();
        await UntilAsync(() => Task.FromResult(receipts.Count >= 2 || racers.Exists(racer => racer.IsCompleted)));
        var closes = await market.DueInAsync("2027-03/tier-1-window/close", 2);
        await Task.WhenAll(racers);

        Assert.Equal(StepState.Succeeded, (await market.EndOfAsync("2027-03/tier-1-run/2027_M03-on")).State);
        var result = await market.UseAsync(
            async (ClearedMarkets cleared) => await cleared.ResultAsync((await cleared.RunsAsync(Tier1))[0])
        );
        Assert.Equal(receipts.Keys.Order(), result.Awards.Select(award => award.Id).Distinct().Order());
        Assert.All(receipts.Values, receipt => Assert.True(receipt.ReceivedAt < closes));
        Assert.True((await market.StepAsync("2027-03/tier-1-window/close")).StartedAt >= closes);
    }

    private static async Task RaceAsync(
        TestMarket market,
        TierLimit limit,
        char lane,
        ConcurrentDictionary<string, Portfolio> receipts
    )
    {
        for (var number = 1; ; number++)
        {
            var id = $"{lane}{number}";
            try
            {
                receipts[OrderBook.CaseId(limit.Participant, id)] = await market.UseAsync(
                    (PortfolioDesk desk) =>
                        desk.SubmitAsync(
                            Tier1,
                            limit.Participant,
                            id,
                            Csv($"id,tou,source,sink,mw\n{id},on,{Source},{limit.Lap},0.001"),
                            "user"
                        )
                );
            }
            catch (BadInputException refusal)
                when (refusal.Message.Contains("the window closed", StringComparison.Ordinal))
            {
                return;
            }
        }
    }
}
