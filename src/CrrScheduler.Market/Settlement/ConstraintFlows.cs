using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Flows;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market.Prices;

namespace CrrScheduler.Market.Settlement;

/// <summary>The MW that a month's positions put on each day-ahead constraint, by the factors of a network model.</summary>
public sealed class ConstraintFlows
{
    /// <summary>A factor below this is the solver's noise, and must not make a path share a shortfall.</summary>
    private const double Noise = 1e-9;

    private readonly Group[] groups;

    /// <param name="prices">They decide in which hours an option is taken up. None that is needed may be missing.</param>
    public ConstraintFlows(
        NetworkModel model,
        IReadOnlyList<BindingLimit> limits,
        IReadOnlyList<Position> positions,
        MonthPrices prices
    )
        : this(prices.Hours.Select(hour => hour.Tou).Distinct().ToLookup(_ => model), limits, positions, prices) { }

    private ConstraintFlows(
        ILookup<NetworkModel, TimeOfUse> models,
        IReadOnlyList<BindingLimit> limits,
        IReadOnlyList<Position> positions,
        MonthPrices prices
    )
    {
        // Positions that pay in the same hours are summed once, not once an hour.
        var alike = positions
            .Index()
            .GroupBy(each => (each.Item.When, Option: each.Item.Hedge == Hedge.Option ? each.Index : -1))
            .Select(same =>
                (Members: same.Select(each => each.Index).ToArray(), Pays: HoursPaid(same.First().Item, prices))
            )
            .ToList();
        var unmodelled = new SortedSet<string>(StringComparer.Ordinal);
        groups =
        [
            .. from tous in models
            let paths = PathsOn(tous.Key, limits, positions, unmodelled)
            from same in alike
            select new Group(
                same.Members,
                [.. same.Pays.Zip(prices.Hours, (pays, hour) => pays && tous.Contains(hour.Tou))],
                paths
            ),
        ];
        Unmodelled = [.. unmodelled];
        Positions = positions.Count;
    }

    /// <summary>Locations that the model lacks or cuts off. Their paths load no constraint.</summary>
    public IReadOnlyList<string> Unmodelled { get; }

    internal int Positions { get; }

    /// <summary>Where aggregates' factors differ by time of use: each hour goes by the model of its own.</summary>
    public static ConstraintFlows ByTimeOfUse(
        IReadOnlyDictionary<TimeOfUse, NetworkModel> models,
        IReadOnlyList<BindingLimit> limits,
        IReadOnlyList<Position> positions,
        MonthPrices prices
    ) => new(models.ToLookup(each => each.Value, each => each.Key), limits, positions, prices);

    /// <summary>In each hour, the net flow on a limit and that of the positions that flow with it.</summary>
    public (double Net, double With)[] On(int limit, IEnumerable<int> hours)
    {
        var sums = Array.ConvertAll(groups, group =>
            (
                group.Pays,
                Net: group.Members.Sum(at => group.Flow(at, limit)),
                With: group.Members.Sum(at => Math.Max(group.Flow(at, limit), 0))
            )
        );
        return
        [
            .. hours.Select(hour =>
                (sums.Sum(sum => sum.Pays[hour] ? sum.Net : 0), sums.Sum(sum => sum.Pays[hour] ? sum.With : 0))
            ),
        ];
    }

    /// <summary>Adds to each position's charge so many dollars for each MW that it sends with a limit in an hour.</summary>
    internal void Charge(int limit, IReadOnlyList<(int Hour, double PerMw)> rates, double[] charges)
    {
        foreach (var group in groups)
        {
            var rate = rates.Sum(each => group.Pays[each.Hour] ? each.PerMw : 0);
            foreach (var at in rate > 0 ? group.Members : [])
                charges[at] += rate * Math.Max(group.Flow(at, limit), 0);
        }
    }

    private static (double Mw, double[] Source, double[] Sink)[] PathsOn(
        NetworkModel model,
        IReadOnlyList<BindingLimit> limits,
        IReadOnlyList<Position> positions,
        SortedSet<string> unmodelled
    )
    {
        var grid = new GridFlows(model);
        var locations = positions.SelectMany(each => new[] { each.Source, each.Sink }).Distinct().ToLookup(grid.IsLive);
        var factors = locations[true]
            .ToDictionary(at => at, at => grid.ShiftFactors(at, locations[true].First(), limits));
        var none = new double[limits.Count];
        unmodelled.UnionWith(locations[false]);
        return
        [
            .. positions.Select(each =>
                factors.TryGetValue(each.Source, out var from) && factors.TryGetValue(each.Sink, out var to)
                    ? (each.Mw.ToDouble(), from, to)
                    : (0, none, none)
            ),
        ];
    }

    private static bool[] HoursPaid(Position position, MonthPrices prices) =>
        [
            .. prices.Hours.Select(
                (hour, at) =>
                    position.Covers(hour)
                    && (
                        position.Hedge == Hedge.Obligation
                        || prices.Find(position.Sink)![at] > prices.Find(position.Source)![at]
                    )
            ),
        ];

    /// <summary>Positions that pay in the same hours, on one model.</summary>
    /// <param name="Paths">Of all positions.</param>
    private sealed record Group(int[] Members, bool[] Pays, (double Mw, double[] Source, double[] Sink)[] Paths)
    {
        public double Flow(int position, int limit)
        {
            var (mw, source, sink) = Paths[position];
            return source[limit] - sink[limit] is var factor && Math.Abs(factor) > Noise ? mw * factor : 0;
        }
    }
}
