using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Flows;
using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Market.Awards;

/// <summary>Reads why each order of a cleared market was cut off its shadow prices. Threads may share it.</summary>
public sealed class CutExplainer
{
    private const double Negligible = 0.0005;
    private const decimal HalfCent = 0.005m;

    private readonly MarketCase market;
    private readonly GridFlows grid;
    private readonly BindingLimit[] limits;
    private readonly ILookup<string, Award> awards;
    private readonly Dictionary<string, Bid> bids;
    private readonly Dictionary<string, Nomination> nominations;
    private readonly double[] loading;

    public CutExplainer(MarketCase market, ClearingResult result)
    {
        this.market = market;
        grid = new GridFlows(market.Model);
        awards = result.Awards.ToLookup(award => award.Id);
        bids = market.Bids.ToDictionary(bid => bid.Id);
        nominations = market.Nominations.ToDictionary(each => each.Id);
        // A long-term tier can bind one limit in several years.
        limits =
        [
            .. result
                .Binding.GroupBy(limit => limit with { ShadowPrice = 0 })
                .Select(same => same.Key with { ShadowPrice = same.Sum(limit => limit.ShadowPrice) }),
        ];
        loading = new double[limits.Length];
        foreach (var order in awards)
        {
            foreach (var (limit, flow) in FlowsOf(order.Key).Index())
                loading[limit] += Math.Max(flow, 0);
        }
    }

    /// <summary>One order's MW: its award less its counterflow CRRs.</summary>
    public static Mw Net(IEnumerable<Award> awards) =>
        awards.Sum(award => award.Role == AwardRole.Award ? award.Mw : -award.Mw).AtLeastZero();

    public CutReason Explain(string id) =>
        market.Kind == MarketKind.Auction ? Explain(bids[id]) : Explain(nominations[id]);

    private CutReason Explain(Bid bid)
    {
        if (!grid.IsLive(bid.Source) || !grid.IsLive(bid.Sink))
            return new(CutCause.DeadLocation, [], []);
        var award = awards[bid.Id].Single();
        var factors = Factors(bid.Source, bid.Sink, bid.Hedge);
        var next = bid.PriceBeyond(award.Mw);
        var cause =
            next is not { } own ? CutCause.None
            : Math.Abs(own - award.Price!.Value) < HalfCent && bid.PriceBeyond(award.Mw + Mw.Step) == own
                ? CutCause.Marginal
            : CutCause.Price;
        var parts = Parts(bid.Id, factors, [.. limits.Select((limit, i) => limit.ShadowPrice * factors[i])]);
        return new(cause, parts, [], next is { } price ? Math.Round(price, 4) : null);
    }

    private CutReason Explain(Nomination nomination)
    {
        if (!grid.IsLive(nomination.Source) || !grid.IsLive(nomination.Sink))
            return new(CutCause.DeadLocation, [], []);
        var cuts = new double[limits.Length];
        var generators = new List<GeneratorCut>();
        foreach (var (source, asked) in Legs(nomination))
        {
            // At the least-squares optimum, a leg loses half of its path's shadow price as a fraction of what it asked.
            var weights = Factors(source, nomination.Sink, nomination.Hedge)
                .Select((factor, i) => factor * limits[i].ShadowPrice)
                .ToArray();
            var cut = asked * Math.Clamp(weights.Sum() / 2, 0, 1);
            var against = weights.Where(weight => weight > 0).Sum();
            for (var i = 0; i < cuts.Length; i++)
                cuts[i] += weights[i] > 0 ? cut * weights[i] / against : 0;
            if (source != nomination.Source && cut >= Negligible)
                generators.Add(new GeneratorCut(source, Round(asked, 3), Round(cut, 3)));
        }

        var parts = Parts(nomination.Id, Factors(nomination.Source, nomination.Sink, nomination.Hedge), cuts);
        var cause =
            Net(awards[nomination.Id]) >= nomination.Mw ? CutCause.None
            : parts.Count > 0 ? CutCause.Congestion
            : CutCause.Rounding;
        return new(cause, parts, [.. generators.OrderByDescending(generator => generator.CutMw)]);
    }

    /// <summary>A nomination from a hub is cleared as one from each of the hub's live generators.</summary>
    private IEnumerable<(string Source, double Mw)> Legs(Nomination nomination)
    {
        if (
            market.Model.Aggregates.FirstOrDefault(each => each.Name == nomination.Source)
            is not { Type: LocationType.Hub } hub
        )
            return [(nomination.Source, nomination.Mw.ToDouble())];
        var live = hub.Members.Where(member => grid.IsLive(member.PNode)).ToList();
        var whole = live.Sum(member => member.Factor);
        return live.Select(member => (member.PNode, nomination.Mw.ToDouble() * member.Factor / whole));
    }

    /// <param name="effects">Each limit's part of the cut in an allocation, or of the price in an auction.</param>
    private List<LimitPart> Parts(string id, double[] factors, double[] effects)
    {
        var flows = FlowsOf(id);
        var isAuction = market.Kind == MarketKind.Auction;
        return
        [
            .. from i in Enumerable.Range(0, limits.Length)
            where Math.Abs(effects[i]) >= Negligible
            orderby Math.Abs(effects[i]) descending
            select new LimitPart(
                limits[i].Constraint,
                limits[i].Contingency,
                limits[i].Direction,
                Round(factors[i], 4),
                Round(flows[i], 3),
                flows[i] >= Negligible ? Round(flows[i] / loading[i], 4) : 0,
                isAuction ? null : Round(effects[i], 3),
                isAuction ? Round(effects[i], 4) : null
            ),
        ];
    }

    private double[] FlowsOf(string id)
    {
        var flows = new double[limits.Length];
        var sign = bids.GetValueOrDefault(id)?.Side == Side.Sell ? -1 : 1;
        foreach (var award in awards[id].Where(award => award.Mw > Mw.Zero))
        {
            var hedge =
                award.Role == AwardRole.Award
                    ? nominations.GetValueOrDefault(id)?.Hedge ?? bids.GetValueOrDefault(id)?.Hedge
                    : null;
            foreach (var (limit, factor) in Factors(award.Source, award.Sink, hedge ?? Hedge.Obligation).Index())
                flows[limit] += sign * factor * award.Mw.ToDouble();
        }

        return flows;
    }

    private double[] Factors(string source, string sink, Hedge hedge) =>
        Array.ConvertAll(grid.ShiftFactors(source, sink, limits), factor =>
            hedge == Hedge.Option ? Math.Max(factor, 0) : factor
        );

    // Adding 0 turns −0 into 0.
    private static double Round(double value, int decimals) => Math.Round(value, decimals) + 0.0;
}
