using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market;
using CrrScheduler.Market.Ledger;
using CrrScheduler.Market.Trades;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Markets.Gate;
using CrrScheduler.Operations.Markets.Publishing;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Studies;
using CrrScheduler.Tests.Architecture;
using CrrScheduler.Tests.GridChanges;
using Microsoft.Extensions.DependencyInjection;
using static CrrScheduler.Tests.Ledger.TestLedger;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Ledger;

/// <summary>Each check refuses a change that only it is against, handed straight to the gate.</summary>
[Trait("Category", "Quick")]
public sealed class GateTests
{
    private static readonly Lot Lot = new(
        TestGrid.Generators[0],
        Map.Laps[0],
        Mw.Truncate(10),
        TimeOfUse.On,
        March.Term.Start,
        March.Term.End
    );

    [Fact]
    public async Task A_trade_must_be_covered_and_conserved_by_a_buyer_in_good_standing_and_happen_once()
    {
        await using var market = await StartAsync(node: NoWorker);
        await market.IssueAsync(TestGrid.Held("OWN", Lot.Source, Lot.Sink, 12, March.Term));
        await market.UseAsync((CreditDesk desk) => desk.DeclareDefaultAsync("TRADER_02", Decision));
        var sound = Trade("TRADE_1", "TRADER_01");

        await AssertRefusedAsync(
            market,
            sound with
            {
                Crrs = [sound.Crrs[0] with { Mw = Mw.Truncate(11) }, sound.Crrs[1]],
            },
            LedgerCheck.Conserved,
            1
        );
        await AssertRefusedAsync(market, Trade("TRADE_1", "TRADER_02"), LedgerCheck.Standing, 10);
        await market.WriteAsync(sound);
        await AssertRefusedAsync(market, Trade("TRADE_2", "TRADER_01"), LedgerCheck.Covered, 8);
        await AssertRefusedAsync(
            market,
            new LedgerChange("IMPORT_9", [sound.Crrs[0]], "operator") { Accepts = Decision },
            LedgerCheck.Published,
            1
        );

        static LedgerChange Trade(string id, string buyer) => new(id, Lot.Transfer(id, TestGrid.Lse, buyer), "user");
    }

    [Fact]
    public async Task A_tier_must_be_within_its_limits_answer_lawful_orders_and_fit_the_latest_model()
    {
        await using var market = await StartAtAsync("2027-03/tier-1-window/close", node: NoWorker);
        var sound = await market.UseAsync((ResultsGate gate) => gate.ChangeAsync(Tier1, "operator"));
        var frozen = await market.UseAsync((ClearedMarkets cleared) => cleared.CaseAsync(sound.Clearings[0]));
        var limit = (await market.LimitsAsync(March, Steps.Tier1Window))
            .Where(each => each.Tou == TimeOfUse.On && each.Mw > Mw.Zero)
            .MinBy(each => each.Mw)!;
        var order = frozen.Nominations.First(each =>
            each.Participant == limit.Participant
            && each.Sink == limit.Lap
            && Map.TypeOf(each.Source) == LocationType.Generator
        );
        var roomy = Scaled(frozen.Model, 100);
        Assert.Empty(await market.UseAsync((LedgerGate gate) => gate.PreviewAsync([sound])));

        Assert.Equal(
            [LedgerCheck.Published],
            await ChecksAsync(sound with { Crrs = [.. sound.Crrs.Skip(1)], Clearings = sound.Clearings })
        );
        Assert.Equal(
            [LedgerCheck.Orderly],
            await ClearedOnAsync(frozen with { Nominations = [order with { Mw = Mw.Step, Hedge = Hedge.Option }] })
        );
        Assert.Equal([LedgerCheck.Feasible], await ClearedOnAsync(frozen with { Model = roomy }));
        await market.ReissueAsync(Scaled(TestGrid.Basis, 100), March);
        Assert.Equal(
            [LedgerCheck.Eligible],
            await ClearedOnAsync(frozen with { Model = roomy, Nominations = [order with { Mw = limit.Mw + Mw.Step }] })
        );

        async Task<IEnumerable<LedgerCheck>> ClearedOnAsync(MarketCase onPeak)
        {
            ClearingRun[] runs =
            [
                await market.UseAsync(
                    (StudyClearing clearing) => clearing.ClearAsync(Tier1, OnPeak, onPeak, CancellationToken.None)
                ),
                sound.Clearings[1],
            ];
            return await ChecksAsync(
                sound with
                {
                    Crrs = await market.UseAsync((ClearedMarkets cleared) => cleared.CrrsAsync(runs)),
                    Clearings = runs,
                }
            );
        }

        async Task<IEnumerable<LedgerCheck>> ChecksAsync(LedgerChange change) =>
            (await market.UseAsync((LedgerGate gate) => gate.PreviewAsync([change])))
                .Select(breach => breach.Check)
                .Distinct();
    }

    [Fact]
    public async Task An_auction_must_be_secured_unless_an_operator_answers_for_exactly_what_was_found()
    {
        await using var market = await StartAtAsync("2027-03/auction-window/close", node: NoWorker);
        var report = await market.UseAsync((CreditPositions credit) => credit.PositionAsync("TRADER_01"));
        await market.PostAsync("TRADER_01", CollateralKind.Lapsed, report.Free + 1000);

        var finding = Assert.Single(await market.UseAsync((ResultsGate gate) => gate.FindingsAsync(Auction)));
        var stale = await Assert.ThrowsAsync<BadInputException>(() =>
            market.UseAsync((ResultReview review) => review.OverrideAsync(Auction, "another", Decision))
        );
        await market.UseAsync(
            (ResultReview review) => review.OverrideAsync(Auction, AcceptedBreaches.TokenOf([finding]), Decision)
        );

        Assert.Equal((LedgerCheck.Secured, "TRADER_01", 1000m), (finding.Check, finding.Subject, finding.Amount));
        Assert.Equal("stale-preview", stale.Code.Name);
        Assert.Empty(await market.UseAsync((ResultsGate gate) => gate.FindingsAsync(Auction)));

        await market.PostAsync("TRADER_01", CollateralKind.Lapsed, 0.01m);
        Assert.Equal(
            1000.01m,
            Assert.Single(await market.UseAsync((ResultsGate gate) => gate.FindingsAsync(Auction))).Amount
        );
    }

    [Fact]
    public void Only_the_gate_writes_the_ledger()
    {
        var sources = Directory
            .EnumerateFiles(Path.Combine(Repository.Root.FullName, "src"), "*.cs", SearchOption.AllDirectories)
            .ToDictionary(file => file, File.ReadAllText);

        Assert.Equal(
            ["LedgerWriter"],
            Naming("COPY ledger", "INTO ledger", "new LedgerEntry(", "new Publication(", "new Ending(")
        );
        Assert.Equal(["LedgerGate", "LedgerWriter"], Naming(nameof(LedgerWriter)));

        IEnumerable<string?> Naming(params string[] words) =>
            sources
                .Where(file => words.Any(word => file.Value.Contains(word, StringComparison.Ordinal)))
                .Select(file => Path.GetFileNameWithoutExtension(file.Key))
                .Order();
    }

    private static async Task AssertRefusedAsync(
        TestMarket market,
        LedgerChange change,
        LedgerCheck check,
        decimal amount
    )
    {
        var before = await market.HeldAsync();
        var finding = Assert.Single(await market.UseAsync((LedgerGate gate) => gate.PreviewAsync([change])));
        var refusal = await Assert.ThrowsAsync<BadInputException>(() => market.WriteAsync(change));

        Assert.Equal((check, amount, "ledger-refused"), (finding.Check, finding.Amount, refusal.Code.Name));
        Assert.Equal(before, await market.HeldAsync());
    }
}
