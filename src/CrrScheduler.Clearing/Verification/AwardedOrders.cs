using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Clearing.Verification;

/// <summary>A segment of a buyer's curve.</summary>
/// <param name="Fall">How far the price drops per MW.</param>
internal readonly record struct CheckSegment(double Start, double Fall, double Width);

/// <summary>
/// What an order, or one generator's part of a hub nomination, asked for and got. An obligation's sale is a purchase in reverse.
/// </summary>
internal sealed record Purchase(string Id, CheckCrr Got, CheckSegment[] Curve);

/// <summary>
/// Pairs each order with its awards, and faults those that are missing, repeated, unasked for or on another path.
/// </summary>
internal sealed class AwardedOrders(Dictionary<string, CheckLocation> locations, List<string> faults)
{
    private readonly List<Purchase> purchases = [];

    public List<Purchase> Match(MarketCase market, IReadOnlyList<Award> awards)
    {
        var byId = awards.ToLookup(award => award.Id);
        var ids = new HashSet<string>();
        if (market.Kind == MarketKind.Auction)
        {
            foreach (var bid in market.Bids.Where(bid => IsFirst(bid.Id)))
                Match(bid, byId[bid.Id]);
        }
        else
        {
            foreach (var nomination in market.Nominations.Where(nomination => IsFirst(nomination.Id)))
                Match(nomination, byId[nomination.Id]);
        }

        faults.AddRange(
            byId.Where(rows => !ids.Contains(rows.Key)).Select(rows => $"{rows.Key}: awarded but never asked for")
        );
        return purchases;

        bool IsFirst(string id) => Require(ids.Add(id), id, "two orders have this id");
    }

    private void Match(Bid bid, IEnumerable<Award> rows)
    {
        var source = locations[bid.Source];
        var sink = locations[bid.Sink];
        var mw = Granted(bid.Id, source, sink, bid.Mw, rows);
        Require(rows.All(row => row.Role == AwardRole.Award), bid.Id, "a bid has a counterflow");
        if (source.IsDead || sink.IsDead)
            return;

        var sells = bid.Side == Side.Sell;
        List<CheckSegment> curve = [];
        for (var i = 0; i + 1 < bid.Points.Count; i++)
        {
            var left = bid.Points[i];
            var right = bid.Points[i + 1];
            var (start, end) = sells ? (-left.Price, -right.Price) : (left.Price, right.Price);
            if ((right.Mw - left.Mw).ToDouble() is > 0 and var width)
                curve.Add(new CheckSegment((double)start, (double)(start - end) / width, width));
        }

        purchases.Add(
            new Purchase(
                bid.Id,
                bid.Hedge == Hedge.Option ? new CheckCrr(source, sink, mw, true, IsSoldBack: sells)
                    : sells ? new CheckCrr(sink, source, mw, false)
                    : new CheckCrr(source, sink, mw, false),
                [.. curve]
            )
        );
    }

    private void Match(Nomination nomination, IEnumerable<Award> rows)
    {
        var id = nomination.Id;
        var source = locations[nomination.Source];
        var sink = locations[nomination.Sink];
        var mw = Granted(id, source, sink, nomination.Mw, rows);
        var splits = source.Type == LocationType.Hub && !sink.IsDead;
        var parts = splits
            ? source.Nodes.ToDictionary(node => node.Node, node => node.Weight)
            : new() { [source.Name] = 1 };

        var returned = new Dictionary<string, double>();
        foreach (var row in rows.Where(row => row.Role != AwardRole.Award))
        {
            Require(
                splits && row.Source == sink.Name && parts.ContainsKey(row.Sink),
                id,
                $"a counterflow from {row.Source} to {row.Sink} is not its own"
            );
            Require(row.Mw >= Mw.Zero, id, $"the counterflow to {row.Sink} is negative");
            Require(returned.TryAdd(row.Sink, row.Mw.ToDouble()), id, $"two counterflows go to {row.Sink}");
        }

        if (source.IsDead || sink.IsDead)
            return;
        foreach (var (node, weight) in parts)
        {
            var asked = nomination.Mw.ToDouble() * weight;
            var net = mw * weight - returned.GetValueOrDefault(node);
            if (net < -0.001 - 1e-9 && returned.ContainsKey(node))
                faults.Add($"{id}: the counterflow to {node} is more than that generator's part of the award");

            // A counterflow that was rounded up cancels a generator's part of an option. It makes no option the other way.
            var isOption = nomination.Hedge == Hedge.Option;
            var got = new CheckCrr(locations[node], sink, isOption ? Math.Max(net, 0) : net, isOption);
            purchases.Add(new Purchase(id, got, asked > 0 ? [new CheckSegment(2, 2 / asked, asked)] : []));
        }
    }

    private double Granted(string id, CheckLocation source, CheckLocation sink, Mw asked, IEnumerable<Award> rows)
    {
        var count = 0;
        var mw = 0.0;
        foreach (var row in rows.Where(row => row.Role == AwardRole.Award))
        {
            count = count + 1;
            mw = mw + row.Mw.ToDouble();
            if (row.Source != source.Name || row.Sink != sink.Name)
                faults.Add(
                    $"{id}: awarded from {row.Source} to {row.Sink}, but asked for from {source.Name} to {sink.Name}"
                );
            if (row.Mw < Mw.Zero || row.Mw > asked)
                faults.Add($"{id}: awarded {row.Mw} MW of {asked}");
        }

        Require(count > 0, id, "has no award, not even of 0 MW");
        Require(count < 2, id, "awarded more than once");
        Require(mw == 0 || !(source.IsDead || sink.IsDead), id, "awarded at a disconnected location");
        return mw;
    }

    private bool Require(bool holds, string id, string otherwise)
    {
        if (!holds)
            faults.Add($"{id}: {otherwise}");
        return holds;
    }
}
