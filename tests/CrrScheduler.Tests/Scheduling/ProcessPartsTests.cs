using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Settlement;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Markets.Money;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Simulation;
using CrrScheduler.Tests.Architecture;
using CrrScheduler.Tests.Ledger;
using Microsoft.Extensions.DependencyInjection;
using NodaTime;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Scheduling;

public sealed class ProcessPartsTests
{
    private static readonly MarketName[] Markets =
    [
        new(March, Stage.Tier1),
        new(March, Stage.Tier2),
        new(March, Stage.Tier3),
        new(March, Stage.Auction),
        new(March, Stage.Auction) { Round = 2 },
    ];

    [Fact]
    public async Task Three_tiers_and_two_rounds_run_settle_and_are_corrected_within_their_shares()
    {
        await using var market = await StartAsync(Small(March) with { CalendarFile = Shipped("three-tiers.yaml") });

        Assert.Empty(await market.Services.GetRequiredService<Rehearsal>().RunAsync(CancellationToken.None));

        await AssertWithinSharesAsync(market);
        var rounds = (await market.RowsAsync<Booking>()).Where(each => each.Kind == BookingKind.Auction);
        Assert.Equal(2, rounds.Count());
        var charges = (await market.UseAsync((AuctionCharges auctions) => auctions.OfMonthAsync(March))).FindAll(line =>
            line.Charge == Charge.Auction
        );
        var revenue = 0m;
        foreach (var round in Markets[3..])
            revenue += await RevenueAsync(market, round);
        // Each line is rounded to the cent.
        Assert.InRange(revenue + charges.Sum(line => line.Amount), -0.01m * charges.Count, 0.01m * charges.Count);

        // The month keeps its parts and shares when the calendar no longer has them.
        await market.UseAsync((MarketInputs inputs) => inputs.SetCalendarAsync(CalendarFile.Default, "test"));
        var frozen = await market.CaseAsync(Markets[0]);
        var study = await market.CorrectAsync(
            Markets[0],
            frozen with
            {
                Nominations = [.. frozen.Nominations.Skip(2)],
            }
        );
        Assert.Equal(Markets, study.Outcome.Clearings.Select(each => each.After.Market).Distinct());
        await market.PublishAsync(study);

        // A grid that is corrected in the first round holds for the second, at the second's share.
        var first = await market.CaseAsync(Markets[3]);
        await market.PublishAsync(
            await market.CorrectAsync(Markets[3], first with { Model = TestLedger.Scaled(first.Model, 0.99) })
        );
        Assert.Equal(
            (await market.CaseAsync(Markets[3])).Model.Network.Branches,
            (await market.CaseAsync(Markets[4])).Model.Network.Branches
        );
        await AssertWithinSharesAsync(market);
    }

    [Fact]
    public async Task A_process_takes_other_parts_until_it_begins()
    {
        await using var market = await StartAsync(node: NoWorker);

        var change = await ApplyAsync(market, Shipped("three-tiers.yaml"));

        Assert.Contains("March 2027: Load migration is dropped.", change.Changes);
        Assert.Contains(change.Changes, line =>
            line.StartsWith("March 2027: Auction round 2 bid window is added", StringComparison.Ordinal)
        );
        var planned = await market.UseAsync((ClearedMarkets cleared) => cleared.MarketsAsync(March));
        Assert.Equal(Markets, planned.All);
        Assert.Equal([0.5m, 0.75m, 1, 0.8m, 1], Markets.Select(planned.ReachOf));
        var told = (await market.RowsAsync<Notice>()).Single(notice => notice.Subject == "March 2027: steps changed");
        Assert.Contains("Collateral reminder is added", told.Body, StringComparison.Ordinal);
        Assert.DoesNotContain("sign off", told.Body, StringComparison.Ordinal);

        // There and back again, with steps that were dropped and now return.
        await ApplyAsync(market, CalendarFile.Default);
        Assert.Equal(
            MarketName.AllOf(March),
            (await market.UseAsync((ClearedMarkets cleared) => cleared.MarketsAsync(March))).All
        );
        var carried = await ApplyAsync(
            market,
            Csv(CalendarFile.Default.Text() + "rules: { capacity: { monthly: 90% } }")
        );
        Assert.StartsWith(
            "The rule capacity.monthly changes from 1 to 0.9",
            Assert.Single(carried.Warnings),
            StringComparison.Ordinal
        );
        Assert.Equal(0.9m, (await market.UseAsync((MarketInputs inputs) => inputs.RulesAsync())).Capacity.Monthly);
    }

    [Fact]
    public async Task A_process_that_has_begun_keeps_its_parts_and_their_order()
    {
        await using var market = await StartAtAsync("2027-03/eligibility", node: NoWorker);
        var before = await TimetableAsync();

        var change = await ApplyAsync(market, Shipped("three-tiers.yaml"));

        Assert.Contains("has begun with other parts", Assert.Single(change.Warnings), StringComparison.Ordinal);
        Assert.Equal(before, await TimetableAsync());

        async Task<List<string>> TimetableAsync() =>
            [
                .. (await market.RowsAsync<Step>())
                    .Select(step => $"{step.Id} {step.DueAt} {step.Reach} {string.Join(' ', step.Needs)}")
                    .Order(),
            ];
    }

    [Fact]
    public async Task Annual_processes_are_planned_only_from_when_a_calendar_has_them()
    {
        var start = Instant.FromUtc(2026, 6, 15, 0, 0);
        await using var market = await ConnectAsync(
            await MarketSnapshots.EmptyAsync(MarketMode.Simulated, start),
            MarketMode.Simulated,
            NoWorker
        );
        await market.UseAsync((MarketInputs inputs) => inputs.SetModelAsync(Small(March).Model, "test"));
        await ApplyAsync(market, Shipped("three-tiers.yaml"));
        Assert.Empty(await PlanAheadAsync());

        // The process for 2027 would have begun in September.
        await market.JumpToAsync(Instant.FromUtc(2026, 10, 1, 0, 0));
        await ApplyAsync(market, Shipped("rounds.yaml"));
        Assert.Empty(await PlanAheadAsync());
        await market.JumpToAsync(Instant.FromUtc(2027, 6, 1, 0, 0));
        Assert.Equal([ProcessId.Annual(2028)], await PlanAheadAsync());

        async Task<List<ProcessId>> PlanAheadAsync()
        {
            await market.UseAsync((Planner planner) => planner.PlanAheadAsync());
            var planned = (await market.RowsAsync<MarketProcess>()).ToLookup(each => each.Id.IsAnnual, each => each.Id);
            Assert.NotEmpty(planned[false]);
            return [.. planned[true]];
        }
    }

    internal static Task<SchedulePreview> ApplyAsync(TestMarket market, InputFile file) =>
        market.UseAsync(
            async (CalendarEdits edits) =>
                await edits.ApplyAsync(file, (await edits.PreviewAsync(file)).Token, Decision)
        );

    private static InputFile Shipped(string name) =>
        InputFile.Open(Path.Combine(Repository.Root.FullName, "calendars", name));

    private static async Task AssertWithinSharesAsync(TestMarket market)
    {
        var cases = new List<MarketCase>();
        foreach (var name in Markets)
            cases.Add(await market.CaseAsync(name));
        Assert.Equal([1, 1, 1, 0.8, 1], cases.Select(each => each.Model.CapacityFactor));
        Assert.Equal(
            [false, false, true, false, false],
            cases.Select(each => each.Model.Interfaces.Any(limit => limit.SetAside > Mw.Zero))
        );

        var held = await market.HeldAsync();
        var eligible = await market.LimitsAsync(March, Steps.Eligibility);
        decimal[] reaches = [0.5m, 0.75m, 1];
        foreach (var (tier, reach) in reaches.Index())
        {
            var earlier = held.FindAll(crr =>
                Markets[..tier].Any(name => crr.Id.StartsWith($"{name}:", StringComparison.Ordinal))
            );
            Assert.Equal(
                eligible.Select(whole =>
                    decimal.Round(whole.Mw.Value * reach, 3, MidpointRounding.ToZero)
                    - earlier.Into(whole, Origin.Monthly)
                ),
                (await market.LimitsAsync(March, Markets[tier].WindowStep)).Select(limit => limit.Mw.Value)
            );
        }

        Assert.All(Markets, name =>
            Assert.Contains(held, crr => crr.Id.StartsWith($"{name}:", StringComparison.Ordinal))
        );
        await market.AssertAuditPassesAsync();
    }

    private static Task<decimal> RevenueAsync(TestMarket market, MarketName round) =>
        market.UseAsync(
            async (ClearedMarkets cleared) =>
            {
                var sum = 0m;
                foreach (var run in await cleared.PublishedAsync(round))
                {
                    var sides = (await cleared.CaseAsync(run)).Bids.ToDictionary(
                        bid => bid.Id,
                        bid => bid.Side == Side.Buy ? 1 : -1
                    );
                    sum += (await cleared.ResultAsync(run)).Awards.Sum(award =>
                        sides[award.Id] * award.Mw.Value * (award.Price ?? 0)
                    );
                }

                return sum;
            }
        );
}
