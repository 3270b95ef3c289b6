using System.Collections.ObjectModel;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Orders;

namespace CrrScheduler.Simulation;

/// <summary>How a simulated participant bids: around what it expects a path to pay, on flat, sloped and stepped curves.</summary>
internal sealed class SimulatedBids(GridSurvey grid, SimulatedCongestion congestion, OrderRules rules)
{
    private const double OfferShare = 0.1;

    /// <summary>Of the bids to buy, where the rules allow options.</summary>
    private const double OptionShare = 0.2;

    /// <summary>How often a bidder keeps a path that it expects to cost money, and so bids a negative price.</summary>
    private const double CounterflowChance = 0.2;

    /// <summary>All bids together ask for about this many times the peak load, however many there are.</summary>
    private const double Appetite = 1.5;

    private readonly double peakMw = grid.Locations.Laps.Sum(grid.SizeOf);
    private readonly ILookup<LocationType, string> sinks = SinksBySource(grid.Locations);
    private readonly IReadOnlyList<string> sources = grid.Locations.Sources;

    /// <param name="Count">This bidder's orders.</param>
    /// <param name="MarketCount">All bidders' orders.</param>
    /// <param name="PeakHours">The term's length, in on-peak hours' worth of congestion.</param>
    public sealed record Book(
        string Bidder,
        int Count,
        int MarketCount,
        double PeakHours,
        IReadOnlyDictionary<(string Source, string Sink), Mw> Sellable
    )
    {
        /// <summary>The options that it could offer.</summary>
        public IReadOnlyDictionary<(string Source, string Sink), Mw> Options { get; init; } =
            ReadOnlyDictionary<(string, string), Mw>.Empty;
    }

    public List<Bid> Fill(Book book, Random random)
    {
        var bids = new List<Bid>();
        Offer(book.Sellable, Hedge.Obligation);
        Offer(book.Options, Hedge.Option);

        var buyable = sources.Where(source => sinks.Contains(TypeOf(source))).ToList();
        while (bids.Count < book.Count && buyable.Count > 0)
        {
            var source = random.Pick(buyable);
            var sink = random.Pick([.. sinks[TypeOf(source)]]);
            if (congestion.Of(source, sink) < 0 && !random.Chance(CounterflowChance))
                continue;
            var mw = Appetite * peakMw / book.MarketCount * -Math.Log(1 - random.NextDouble());
            var tenths = Math.Ceiling(10 * Math.Min(mw, grid.SizeOf(source)));
            var hedge = rules.OptionBids && random.Chance(OptionShare) ? Hedge.Option : Hedge.Obligation;
            Add(Side.Buy, hedge, source, sink, Mw.Truncate((decimal)tenths / 10));
        }

        return bids;

        void Offer(IReadOnlyDictionary<(string Source, string Sink), Mw> sellable, Hedge hedge)
        {
            if (sellable.Count == 0)
                return;
            var held = sellable
                .Keys.Where(path => IsPriced(path.Source) && IsPriced(path.Sink))
                .OrderBy(path => path.Source, StringComparer.Ordinal)
                .ThenBy(path => path.Sink, StringComparer.Ordinal);
            foreach (
                var path in random.Draw(
                    held,
                    Math.Min((int)Math.Ceiling(book.Count * OfferShare), book.Count - bids.Count)
                )
            )
                Add(Side.Sell, hedge, path.Source, path.Sink, sellable[path].Share((decimal)random.Between(0.2, 1)));
        }

        void Add(Side side, Hedge hedge, string source, string sink, Mw mw)
        {
            var hourly = (congestion.Of(source, sink) * random.Between(0.7, 1.2)) + random.Between(-0.1, 0.3);

            // An option is worth at least the obligation, and something for the hours in which that would cost.
            if (hedge == Hedge.Option)
                hourly = Math.Max(hourly, 0) + random.Between(0.05, 0.3);
            var size = Mw.Min(Mw.Max(mw, Mw.Step), Mw.Truncate(rules.MaxMw));
            var curve = Curve(side, size, hourly * book.PeakHours, random);
            bids.Add(
                new Bid($"{book.Bidder}-B{bids.Count + 1:00000}", book.Bidder, side, source, sink, curve)
                {
                    Hedge = hedge,
                }
            );
        }
    }

    private List<BidPoint> Curve(Side side, Mw mw, double price, Random random)
    {
        var shape = random.NextDouble();
        var flat = shape < 0.35;
        var stepped = shape > 0.7;
        var count = Math.Clamp(
            flat ? 2
                : stepped ? 2 * random.Next(2, 4)
                : random.Next(2, 6),
            rules.MinPoints,
            rules.MaxPoints
        );
        var change = flat ? 0 : (side == Side.Buy ? -1 : 1) * (Math.Abs(price) + 20) * random.Between(0.1, 0.6);
        return [.. Enumerable.Range(0, count).Select(Point)];

        // A step is two points at one MW: MW moves on at odd points and the price at even ones.
        BidPoint Point(int i)
        {
            var (along, whole, priced) = stepped ? ((i + 1) / 2, count / 2, i / 2) : (i, count - 1, i);
            var cents = decimal.Round((decimal)(price + (change * priced / whole)), rules.PriceDecimals);
            var most = decimal.Round(rules.MaxPrice, rules.PriceDecimals, MidpointRounding.ToZero);
            return new BidPoint(
                i == 0 ? Mw.Zero : Mw.Max(mw.Share(along, whole), Mw.Step),
                Math.Clamp(cents, -most, most)
            );
        }
    }

    private bool IsPriced(string location) => TypeOf(location) != LocationType.Load;

    private LocationType TypeOf(string location) => grid.Locations.TypeOf(location) ?? LocationType.Load;

    private static ILookup<LocationType, string> SinksBySource(LocationMap locations) =>
        (
            from source in Enum.GetValues<LocationType>()
            from type in Enum.GetValues<LocationType>()
            where AllowedPaths.CanBuy(source, type)
            from sink in locations.OfType(type)
            select (source, sink)
        ).ToLookup(path => path.source, path => path.sink);
}
