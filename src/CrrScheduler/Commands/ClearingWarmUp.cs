using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Clearing.Verification;
using CrrScheduler.Files.Cases;

namespace CrrScheduler.Commands;

/// <summary>
/// Vector code and generic code cannot be compiled ahead of time. Reading a case leaves a core idle, so that core clears a toy
/// market, and the real one finds its code compiled.
/// </summary>
internal static class ClearingWarmUp
{
    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
            new Thread(ClearToyMarkets) { IsBackground = true }.Start();
    }

    private static void ClearToyMarkets()
    {
        var circuits = Enumerable
            .Range(1, 3)
            .Select(circuit => new Branch($"1_2_{circuit}", 1, 2, Reactance: 0.1, NormalMw: 10));
        var model = new NetworkModel(
            new Network([new Bus(1, 230), new Bus(2, 230)], [.. circuits]),
            [new PNode("A", LocationType.Generator, 1), new PNode("B", LocationType.Intertie, 2)]
        )
        {
            Aggregates = [new Aggregate("HUB", LocationType.Hub, [new AggregateMember("A", 1)])],
            Interfaces = [new Interface("PATH", InterfaceType.Path, [new InterfaceBranch("1_2_1", 1)], 10, 10)],
            Contingencies = [new Contingency("ONE", ["1_2_1"]), new Contingency("TWO", ["1_2_1", "1_2_2"])],
        };
        var mw = Mw.Truncate(50);
        var allocation = new MarketCase(MarketKind.Allocation, model)
        {
            Fixed = [new FixedCrr("F", "A", "B", Mw.Step, Hedge.Option)],
            Nominations = [new Nomination("N", "P", "HUB", "B", mw)],
            Bids = [new Bid("B", "P", Side.Buy, "A", "B", [new BidPoint(Mw.Zero, 2), new BidPoint(mw, 1)])],
        };
        foreach (var market in new[] { allocation, allocation with { Kind = MarketKind.Auction } })
        {
            var result = Clearer.Clear(market);
            Verifier.Check(market, result);
            ResultFiles.Write(result);
        }
    }
}
