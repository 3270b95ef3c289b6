using System.Text;
using System.Text.Json;
using CrrScheduler.Clearing.Flows;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Networks;
using CrrScheduler.Market;
using CrrScheduler.Market.Locations;

namespace CrrScheduler.Simulation.Starting;

/// <summary>A model for a bare network: a node for each generator and load, and a LAP and a hub for each area.</summary>
/// <param name="Mw">Each location's load or capacity in the network file.</param>
internal sealed record DerivedGrid(NetworkModel Model, IReadOnlyDictionary<string, double> Mw)
{
    /// <summary>The MW that every branch was given, where the network rates none.</summary>
    public double? StandInRating { get; init; }

    public static DerivedGrid From(InputFile network)
    {
        var power = NetworkFile.ReadPower(network);
        var bare = Bare(network, power[0].Bus);
        // A bus that is out of service, or on another island, can take no award.
        var flows = new GridFlows(
            bare with
            {
                PNodes = [.. power.Select(bus => new PNode($"{bus.Bus}", LocationType.Load, bus.Bus))],
            }
        );
        var live = power.Where(bus => flows.IsLive($"{bus.Bus}")).OrderBy(bus => bus.Bus).ToList();
        var generators = live.Where(bus => bus.GenerationMw > 0)
            .Select(bus => new Site(bus, $"GEN_{bus.Bus}", bus.GenerationMw))
            .ToList();
        var loads = live.Where(bus => bus.LoadMw > 0)
            .Select(bus => new Site(bus, $"LOAD_{bus.Bus}", bus.LoadMw))
            .ToList();
        if (generators.Count == 0 || loads.Count == 0)
            throw new BadInputException(
                network.Name,
                $"its largest island has no {(generators.Count == 0 ? "generator" : "load")} in service, so no location can be derived; list the nodes in pnodes.csv yourself"
            );
        var areas = loads.GroupBy(site => site.At.Area).ToList();
        List<(string Name, LocationType Type, IEnumerable<Site> Sites)> groups =
        [
            .. areas.Select(area => ($"LAP_{area.Key}", LocationType.Lap, area.AsEnumerable())),
            .. from area in areas
            let zones = area.GroupBy(site => site.At.Zone).ToList()
            where zones.Count > 1
            from zone in zones
            select ($"SLAP_{area.Key}_{zone.Key}", LocationType.SubLap, zone.AsEnumerable()),
            .. generators
                .GroupBy(site => site.At.Area)
                .Select(area => ($"HUB_{area.Key}", LocationType.Hub, area.AsEnumerable())),
        ];
        var model = bare with
        {
            PNodes =
            [
                .. generators.Select(site => new PNode(site.Name, LocationType.Generator, site.At.Bus)),
                .. loads.Select(site => new PNode(site.Name, LocationType.Load, site.At.Bus)),
            ],
            Aggregates = [.. groups.Select(group => Spread(group.Name, group.Type, [.. group.Sites]))],
        };
        // No market can run on a grid that limits nothing, as many small test cases do.
        double? standIn = ModelSummary.Of(model) is { BranchLimits: 0, InterfaceLimits: 0 }
            ? Math.Ceiling(loads.Sum(site => site.Mw) / 4)
            : null;
        if (standIn is { } rating)
            model = model with
            {
                Network = model.Network with
                {
                    Branches = [.. model.Network.Branches.Select(branch => branch with { NormalMw = rating })],
                },
            };
        BadInputException.ThrowIfAny(ModelSummary.Of(model).Faults());
        return new(
            model,
            generators
                .Concat(loads)
                .Select(site => (site.Name, site.Mw))
                .Concat(groups.Select(group => (group.Name, group.Sites.Sum(site => site.Mw))))
                .ToDictionary()
        )
        {
            StandInRating = standIn,
        };
    }

    /// <summary>Read as a model, the file keeps its own interfaces, and a zip its contingencies.</summary>
    private static NetworkModel Bare(InputFile network, int anyBus)
    {
        var name = Path.GetFileName(network.Name);
        return ModelFiles.Read(
            new FileSet([
                network with
                {
                    Name = name,
                },
                new InputFile("market.json", JsonSerializer.SerializeToUtf8Bytes(new { network = name })),
                new InputFile("pnodes.csv", Encoding.UTF8.GetBytes($"pnode,type,bus\nANY,load,{anyBus}\n")),
            ])
        );
    }

    private static Aggregate Spread(string name, LocationType type, List<Site> sites)
    {
        // Shares of the largest, so that no size is beyond a decimal.
        var largest = sites.Max(site => site.Mw);
        var factors = AllocationFactors.Of(sites.ConvertAll(site => (decimal)(site.Mw / largest)))!;
        return new(
            name,
            type,
            [
                .. sites
                    .Zip(factors, (site, factor) => new AggregateMember(site.Name, (double)factor))
                    .Where(member => member.Factor > 0),
            ]
        );
    }

    private sealed record Site(BusPower At, string Name, double Mw);
}
