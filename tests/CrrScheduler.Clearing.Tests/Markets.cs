using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Clearing.Verification;

namespace CrrScheduler.Clearing.Tests;

/// <summary>Small grids whose flows can be worked by hand. Bus n has the generator "Gn".</summary>
internal static class Markets
{
    public static Branch Line(int from, int to, double reactance = 1, double mw = 0, int circuit = 1) =>
        new($"{from}_{to}_{circuit}", from, to, reactance, mw);

    public static NetworkModel Model(params Branch[] branches)
    {
        var buses = branches.SelectMany(branch => new[] { branch.From, branch.To }).Distinct().Order().ToList();
        return new NetworkModel(
            new Network([.. buses.Select(bus => new Bus(bus, 230))], branches),
            [.. buses.Select(bus => new PNode($"G{bus}", LocationType.Generator, bus))]
        );
    }

    /// <summary>A ring on whose 50 MW line 1–3 a MW to G3 puts 0.5 from G1 and 0.2 from G2.</summary>
    public static NetworkModel Ring() => Model(Line(1, 3, 0.5, mw: 50), Line(1, 2, 0.3), Line(2, 3, 0.2));

    public static Aggregate Spread(string name, LocationType type, params (string Node, double Factor)[] members) =>
        new(name, type, [.. members.Select(member => new AggregateMember(member.Node, member.Factor))]);

    public static MarketCase Allocation(NetworkModel model, params Nomination[] nominations) =>
        new(MarketKind.Allocation, model) { Nominations = nominations };

    public static MarketCase Auction(NetworkModel model, params Bid[] bids) =>
        new(MarketKind.Auction, model) { Bids = bids };

    public static Nomination Nominate(
        string id,
        string source,
        string sink,
        decimal mw,
        Hedge hedge = Hedge.Obligation
    ) => new(id, "LSE", source, sink, Mw.Truncate(mw), hedge);

    public static Bid Buy(string id, string source, string sink, decimal mw, decimal price) =>
        Curve(id, Side.Buy, source, sink, (0, price), (mw, price));

    public static Bid Curve(
        string id,
        Side side,
        string source,
        string sink,
        params (decimal Mw, decimal Price)[] points
    ) =>
        new(
            id,
            "MP",
            side,
            source,
            sink,
            [.. points.Select(point => new BidPoint(Mw.Truncate(point.Mw), point.Price))]
        );

    public static FixedCrr Held(
        string source,
        string sink,
        decimal mw,
        Hedge hedge = Hedge.Obligation,
        int? year = null
    ) => new($"{source}-{sink}-{year}", source, sink, Mw.Truncate(mw), hedge, year);

    /// <summary>Clears, and has the independent check pass the result.</summary>
    public static ClearingResult Cleared(this MarketCase market)
    {
        var result = Clearer.Clear(market);
        Assert.Empty(Verifier.Check(market, result).Faults);
        return result;
    }

    public static decimal[] AwardedMw(this ClearingResult result) => [.. result.Awards.Select(award => award.Mw.Value)];
}
