namespace CrrScheduler.Operations.Simulation;

/// <summary>
/// The congestion prices that all simulated bidders roughly agree on: cheap around some sources, dear around some load, and
/// fading with distance.
/// </summary>
internal sealed class SimulatedCongestion
{
    private const int Pockets = 4;

    private readonly Dictionary<string, double> prices;

    public SimulatedCongestion(int seed, GridSurvey grid)
    {
        var random = StableSeed.For(seed, "congestion");
        var locations = grid.Locations.Sources.Union(grid.Locations.Sinks).ToList();
        var loads = grid.Locations.Laps.SelectMany(grid.BusesOf).Select(at => at.Bus);
        var supply = grid.Supply.SelectMany(grid.BusesOf).Select(at => at.Bus);
        var byBus = new Dictionary<int, double>();
        random.Draw(supply, Pockets).ForEach(bus => AddPocket(bus, -random.Between(2, 6)));
        random.Draw(loads, Pockets).ForEach(bus => AddPocket(bus, random.Between(2, 6)));
        prices = locations.ToDictionary(
            location => location, location => grid.BusesOf(location).Sum(at => at.Factor * byBus.GetValueOrDefault(at.Bus)));

        void AddPocket(int centre, double price)
        {
            var around = grid.Outward([(centre, price)]).ToList();
            var reach = 1 + (around[^1].Hops / 6.0);
            foreach (var (bus, _, hops) in around)
                byBus[bus] = byBus.GetValueOrDefault(bus) + (price * Math.Exp(-hops / reach));
        }
    }

    /// <summary>What a CRR on the path is expected to pay in an on-peak hour, in dollars a MW.</summary>
    public double Of(string source, string sink) => prices.GetValueOrDefault(sink) - prices.GetValueOrDefault(source);
}
