using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Clearing.Tests;

/// <summary>Simulated markets with everything awkward in them. Round numbers are common, because they make ties.</summary>
internal sealed class RandomMarkets
{
    private readonly Random random;
    private readonly int size;
    private readonly NetworkModel model;
    private readonly string[] locations;

    /// <param name="size">The most buses.</param>
    public RandomMarkets(int seed, int size = 25)
    {
        random = new Random(seed);
        this.size = size;
        model = NewModel(random.Next(2, size + 1));
        locations =
        [
            .. model.PNodes.Select(node => node.Name),
            .. model.Aggregates.SelectMany(all => Enumerable.Repeat(all.Name, 1 + size / 10)),
        ];
    }

    public MarketCase First(MarketKind kind)
    {
        int[] years = OneIn(4) ? [2028, 2029, 2030] : [];
        var held = Some(size / 3, i => new FixedCrr(
            $"F{i}",
            Pick(locations),
            Pick(locations),
            Quantity(),
            AnyHedge(),
            AnyYear()
        ));
        return WithOrders(new MarketCase(kind, model) { Fixed = held, Years = years });

        int? AnyYear() => years.Length > 0 && OneIn(2) ? Pick(years) : null;
    }

    /// <summary>The market after one: its awards are fixed, so that many limits are full.</summary>
    public MarketCase After(MarketCase market, ClearingResult result, MarketKind kind)
    {
        var sales = market.Bids.Where(bid => bid.Side == Side.Sell).Select(bid => bid.Id).ToHashSet();
        var options = market
            .Nominations.Where(order => order.Hedge == Hedge.Option)
            .Select(order => order.Id)
            .ToHashSet();
        var issued = result
            .Awards.Where(award => award.Mw > Mw.Zero)
            .Select(
                (award, i) =>
                    new FixedCrr(
                        $"F{market.Fixed.Count + i}",
                        sales.Contains(award.Id) ? award.Sink : award.Source,
                        sales.Contains(award.Id) ? award.Source : award.Sink,
                        award.Mw,
                        options.Contains(award.Id) && award.Role == AwardRole.Award ? Hedge.Option : Hedge.Obligation
                    )
            );
        return WithOrders(new MarketCase(kind, model) { Fixed = [.. market.Fixed, .. issued], Years = market.Years });
    }

    public MarketCase Shuffled(MarketCase market) =>
        market with
        {
            Bids = Shuffled(market.Bids),
            Nominations = Shuffled(market.Nominations),
            Fixed = Shuffled(market.Fixed),
            Years = Shuffled(market.Years),
            Model = model with
            {
                Network = model.Network with { Branches = Shuffled(model.Network.Branches) },
                PNodes = Shuffled(model.PNodes),
                Aggregates = Shuffled(model.Aggregates.Select(all => all with { Members = Shuffled(all.Members) })),
                Interfaces = Shuffled(
                    model.Interfaces.Select(face => face with { Branches = Shuffled(face.Branches) })
                ),
                Contingencies = Shuffled(
                    model.Contingencies.Select(loss => loss with { Branches = Shuffled(loss.Branches) })
                ),
                Outages = Shuffled(model.Outages),
            },
        };

    private NetworkModel NewModel(int buses)
    {
        List<Branch> branches = [];
        for (var bus = 2; bus <= buses; bus++)
            Connect(random.Next(1, bus), bus, 1);
        for (var more = random.Next(buses); more > 0; more--)
            Connect(random.Next(1, buses), buses - random.Next(buses / 2), OneIn(12) ? -7.3 : 1);

        PNode[] nodes =
        [
            .. Enumerable
                .Range(0, 2 * buses)
                .Select(i => new PNode(
                    $"P{i}",
                    i % 2 == 0 ? LocationType.Generator : LocationType.Load,
                    random.Next(1, buses + 1)
                )),
        ];
        return new NetworkModel(
            new Network([.. Enumerable.Range(1, buses).Select(bus => new Bus(bus, OneIn(10) ? 60 : 230))], branches),
            nodes
        )
        {
            Aggregates =
            [
                Spread("HUB", LocationType.Hub, LocationType.Generator),
                Spread("LAP", LocationType.Lap, LocationType.Load),
            ],
            Interfaces = Some(2, i => new Interface(
                $"I{i}",
                InterfaceType.Intertie,
                [.. Few(3).Select(name => new InterfaceBranch(name, Pick([1, -1])))],
                Pick([0, 40, 150]),
                OneIn(3) ? null : 60
            )
            {
                SetAside = new Mw(Pick([0, 0, 12_500])),
            }),
            Contingencies = Some(buses / 2, i => new Contingency($"C{i}", Few(OneIn(4) ? 3 : 1))),
            Outages = OneIn(2) ? Few(2) : [],
            CapacityFactor = Pick([1, 0.65]),
            BranchFactor = Pick([1, 0.95]),
            MonitorMinKv = 100,
        };

        void Connect(int from, int to, double scale)
        {
            var circuit = 1 + branches.Count(branch => (branch.From, branch.To) == (from, to));
            var normal = Pick([0, 20, 50, 100, 100, 300]);
            var reactance = scale * (scale > 0 && OneIn(2) ? 0.1 : Math.Round(0.01 + random.NextDouble() / 4, 5));
            if (from != to)
                branches.Add(
                    new Branch($"{from}_{to}_{circuit}", from, to, reactance, normal, OneIn(2) ? 0 : normal * 1.25)
                );
        }

        string[] Few(int most) =>
            [.. Enumerable.Range(0, random.Next(1, most + 1)).Select(_ => Pick(branches).Name).Distinct()];

        Aggregate Spread(string name, LocationType type, LocationType over)
        {
            var weights = nodes
                .Where(node => node.Type == over)
                .Select(node => (node.Name, Weight: Pick([1.0, 1, 3, 40])))
                .ToList();
            var total = weights.Sum(node => node.Weight);
            return new Aggregate(
                name,
                type,
                [.. weights.Select(node => new AggregateMember(node.Name, node.Weight / total))]
            );
        }
    }

    private MarketCase WithOrders(MarketCase market)
    {
        var paths = Enumerable
            .Range(0, random.Next(1, 4 * size))
            .Select(_ => (Source: Pick(locations), Sink: Pick(locations)))
            .Where(path => path.Source != path.Sink)
            .DefaultIfEmpty(("P0", "P1"))
            .ToList<(string Source, string Sink)>();
        var orders = Some(OneIn(3) ? 5 : 5 * size, i => (Id: $"N{i}", Path: Pick(paths)));
        return market.Kind == MarketKind.Auction
            ? market with
            {
                Bids = [.. orders.Select(order => NewBid(order.Id, order.Path.Source, order.Path.Sink))],
            }
            : market with
            {
                Nominations =
                [
                    .. orders.Select(order => new Nomination(
                        order.Id,
                        "LSE",
                        order.Path.Source,
                        order.Path.Sink,
                        Quantity(),
                        AnyHedge()
                    )),
                ],
            };
    }

    private Bid NewBid(string id, string source, string sink)
    {
        var side = OneIn(6) ? Side.Sell : Side.Buy;
        var at = new BidPoint(Mw.Zero, OneIn(2) ? Pick([0, 0, 10, 10, 40, -10]) : random.Next(-20_000, 300_000) / 100m);
        List<BidPoint> points = [at];
        for (var pieces = random.Next(1, 4); pieces > 0; pieces--)
        {
            var change = (side == Side.Buy ? -1 : 1) * Pick([0.01m, 10, 10, 437.21m]);
            if (points.Count > 1 && OneIn(2))
                points.Add(at = at with { Price = at.Price + change });

            points.Add(at = new BidPoint(at.Mw + Quantity(), OneIn(3) ? at.Price + change : at.Price));
        }

        return new Bid(id, "MP", side, source, sink, points);
    }

    private Mw Quantity() =>
        new(OneIn(2) ? Pick([1, 7, 10_000, 50_000, 100_000]) : random.Next(1, OneIn(20) ? 3_000_000 : 60_000));

    private Hedge AnyHedge() => OneIn(8) ? Hedge.Option : Hedge.Obligation;

    private bool OneIn(int times) => random.Next(times) == 0;

    private T Pick<T>(IReadOnlyList<T> items) => items[random.Next(items.Count)];

    private T[] Some<T>(int most, Func<int, T> make) => [.. Enumerable.Range(0, random.Next(most + 1)).Select(make)];

    private T[] Shuffled<T>(IEnumerable<T> items) => [.. items.OrderBy(_ => random.Next())];
}
