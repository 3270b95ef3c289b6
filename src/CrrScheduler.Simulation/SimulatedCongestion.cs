namespace CrrScheduler.Simulation;

/// <summary>
/// The congestion prices that all simulated bidders roughly agree on: cheap around some sources, dear around some load, and
/// fading with distance.
/// </summary>
internal sealed class SimulatedCongestion
{
    private const int PocketsOfAKind = 4;

    private readonly List<Dictionary<string, double>> pockets = [];
    private readonly Dictionary<string, double> prices;

    public SimulatedCongestion(int seed, GridSurvey grid)
    {
        var random = StableSeed.For(seed, "congestion");
        var locations = grid.Locations.Sources.Union(grid.Locations.Sinks).ToList();
        var loads = grid.Locations.Laps.SelectMany(grid.BusesOf).Select(at => at.Bus);
        var supply = grid.Supply.SelectMany(grid.BusesOf).Select(at => at.Bus);
        random.Draw(supply, PocketsOfAKind).ForEach(bus => AddPocket(bus, -random.Between(2, 6)));
        random.Draw(loads, PocketsOfAKind).ForEach(bus => AddPocket(bus, random.Between(2, 6)));
        prices = locations.ToDictionary(location => location, location => PocketsAt(location).Sum());

        void AddPocket(int centre, double price)
        {
            var around = grid.Outward([(centre, price)]).ToList();
            var reach = 1 + (around[^1].Hops / 6.0);
            var byBus = around.ToDictionary(each => each.Bus, each => price * Math.Exp(-each.Hops / reach));
            pockets.Add(
                locations.ToDictionary(
                    location => location,
                    location => grid.BusesOf(location).Sum(at => at.Factor * byBus.GetValueOrDefault(at.Bus))
                )
            );
        }
    }

    public int Pockets => pockets.Count;

    /// <summary>What each pocket adds to a location's expected price.</summary>
    public IEnumerable<double> PocketsAt(string location) =>
        pockets.Select(pocket => pocket.GetValueOrDefault(location));

    /// <summary>What a CRR on the path is expected to pay in an on-peak hour, in dollars a MW.</summary>
    public double Of(string source, string sink) => prices.GetValueOrDefault(sink) - prices.GetValueOrDefault(source);
}
