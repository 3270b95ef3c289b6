using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Load;
using CrrScheduler.Market.Locations;

namespace CrrScheduler.Files.Load;

/// <summary>
/// Fills in the factors of <c>apnodes.csv</c>: those of LAPs and sub-LAPs from load, and those of hubs from generation.
/// </summary>
public static class FactorFile
{
    private static readonly Column APNode = new("apnode", "aggregate");
    private static readonly Column Type = new("type");
    private static readonly Column PNode = new("pnode", "node", "pricing node");
    private static readonly Column Factor = Column.Optional("factor", "weight");

    /// <param name="load">A series for each node. With none, LAPs and sub-LAPs keep the file's factors.</param>
    /// <param name="generation">The same for hubs.</param>
    public static Table Derive(
        InputFile aggregates,
        IReadOnlyList<HourlyLoad> load,
        IReadOnlyList<HourlyLoad> generation
    )
    {
        var faults = new List<Fault>();
        var loadMwh = Energy(load);
        var generationMwh = Energy(generation);
        var members = TableReader.ReadSound<Member>(aggregates, [APNode, Type, PNode, Factor], faults, table =>
        {
            var once = new Unique<string>(table, StringComparer.OrdinalIgnoreCase);
            return row =>
            {
                var member = new Member(row.Text(APNode), row.Keyword<LocationType>(Type), row.Text(PNode), 0);
                if (row.IsSound && member.Type is not (LocationType.Lap or LocationType.SubLap or LocationType.Hub))
                    row.Expected(Type, "lap, sublap or hub", 0);
                var (history, what) =
                    member.Type == LocationType.Hub ? (generationMwh, "generation") : (loadMwh, "load");
                if (!once.Add(row, PNode, $"{member.Aggregate}\n{member.Node}"))
                    return member;
                if (history.Count == 0 && row.Has(Factor))
                    return member with { Weight = (decimal)row.Fraction(Factor) };
                if (!history.TryGetValue(member.Node, out var mwh))
                    row.Refuse(PNode, $"no past {what} was given for {member.Node}");
                return member with { Weight = mwh };
            };
        });
        BadInputException.ThrowIfAny(faults);

        var rows = new List<object?[]>();
        foreach (
            var aggregate in members
                .GroupBy(row => row.Value.Aggregate, StringComparer.OrdinalIgnoreCase)
                .SortedBy(each => each.Key)
        )
        {
            var nodes = aggregate.Select(row => row.Value).SortedBy(member => member.Node).ToList();
            if (AllocationFactors.Of(nodes.ConvertAll(member => member.Weight)) is { } factors)
                rows.AddRange(
                    nodes.Zip(factors, (member, factor) =>
                        new object?[] { aggregate.Key, member.Type, member.Node, factor.WithDecimals(8) }
                    )
                );
            else
                faults.Add(
                    new Fault(aggregate.First().Place, $"no node of {aggregate.Key} has anything above 0 to share by")
                );
        }

        BadInputException.ThrowIfAny(faults);
        return new Table(["apnode", "type", "pnode", "factor"], rows);
    }

    private static Dictionary<string, decimal> Energy(IReadOnlyList<HourlyLoad> history) =>
        history.ToDictionary(
            node => node.Series,
            node => node.Runs.Sum(run => run.Mw.Sum()),
            StringComparer.OrdinalIgnoreCase
        );

    private sealed record Member(string Aggregate, LocationType Type, string Node, decimal Weight);
}
