using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Market.Holdings;

/// <summary>Ties counterflow CRRs to their hub awards, in holdings that came without that link.</summary>
public sealed class HubPairs
{
    private readonly HashSet<string> generators;
    private readonly ILookup<string, string> hubsOf;
    private readonly ILookup<(string Source, string Sink), Crr> awards;

    public HubPairs(IEnumerable<Crr> holdings, NetworkModel model)
    {
        generators = [.. model.PNodes.Where(node => node.Type == LocationType.Generator).Select(node => node.Name)];
        hubsOf = model
            .Aggregates.Where(aggregate => aggregate.Type == LocationType.Hub)
            .SelectMany(hub => hub.Members, (hub, member) => (hub.Name, member.PNode))
            .ToLookup(each => each.PNode, each => each.Name);
        awards = holdings.Where(IsAllocated).ToLookup(crr => (crr.Source, crr.Sink));
    }

    /// <summary>No nomination ends at a generator, so an allocated CRR that does is a hub's counterflow.</summary>
    public bool IsCounterflow(Crr crr) => IsAllocated(crr) && generators.Contains(crr.Sink);

    /// <summary>
    /// The hubs that a counterflow may belong to: those with its generator, from which its holder has the matching award.
    /// </summary>
    public List<string> HubsOf(Crr counterflow) =>
        [
            .. hubsOf[counterflow.Sink]
                .Where(hub =>
                    awards[(hub, counterflow.Source)]
                        .Any(award =>
                            (award.Holder, award.Hours, award.Origin)
                                == (counterflow.Holder, counterflow.Hours, counterflow.Origin)
                            && award.Term.Contains(counterflow.Term)
                        )
                ),
        ];

    /// <summary>
    /// What a migrated CRR between a generator and load can have come from: a hub's counterflow, or null for a plain award.
    /// </summary>
    public List<string?> SourcesOf(Crr migrated)
    {
        var origin = migrated.Origin switch
        {
            Origin.SeasonalMigration => Origin.Seasonal,
            Origin.LongTermMigration => Origin.LongTerm,
            _ => (Origin?)null,
        };
        return
        [
            .. awards[(migrated.Source, migrated.Sink)]
                .Concat(awards[(migrated.Sink, migrated.Source)])
                .Where(award =>
                    award.Origin == origin && award.Hours == migrated.Hours && award.Term.Overlaps(migrated.Term)
                )
                .Select(award => IsCounterflow(award) ? HubsOf(award).FirstOrDefault() : null)
                .Distinct(),
        ];
    }

    private static bool IsAllocated(Crr crr) => crr.Origin is Origin.Seasonal or Origin.LongTerm or Origin.Monthly;
}
