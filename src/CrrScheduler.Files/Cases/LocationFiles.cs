using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Tables;

namespace CrrScheduler.Files.Cases;

/// <summary>A model's <c>pnodes.csv</c> and <c>apnodes.csv</c>.</summary>
internal static class LocationFiles
{
    /// <summary>Thousands of factors rounded to eight digits stay well inside this.</summary>
    private const double SumTolerance = 1e-4;

    private static readonly Column PNode = new("pnode", "node", "pricing node");
    private static readonly Column APNode = new("apnode", "aggregate");
    private static readonly Column Type = new("type");
    private static readonly Column Bus = new("bus", "bus number");
    private static readonly Column Factor = new("factor", "weight");

    public static IEnumerable<InputFile> Write(NetworkModel model) =>
        [
            Table
                .Of("pnode,type,bus", model.PNodes.SortedBy(node => node.Name), node =>
                    [node.Name, node.Type, node.Bus]
                )
                .ToFile(FileNames.PNodes),
            new Table(
                ["apnode", "type", "pnode", "factor"],
                from aggregate in model.Aggregates.SortedBy(aggregate => aggregate.Name)
                from member in aggregate.Members.SortedBy(member => member.PNode)
                select new object?[] { aggregate.Name, aggregate.Type, member.PNode, member.Factor }
            ).ToFile(FileNames.Aggregates),
        ];

    /// <summary>A node with a fault is returned too, so that the files that name it are not blamed for it.</summary>
    public static IReadOnlyList<PNode> ReadPNodes(FolderReader folder, Network network) =>
        folder.Read(FileNames.PNodes, [PNode, Type, Bus], table =>
        {
            var buses = network.Buses.Select(bus => bus.Number).ToHashSet();
            var names = new Unique<string>(table, StringComparer.OrdinalIgnoreCase);
            return table
                .Rows()
                .Select(row =>
                {
                    var node = new PNode(row.Text(PNode), TypeOf(row, isAggregate: false), row.WholeNumber(Bus));
                    if (names.Add(row, PNode, node.Name) && !buses.Contains(node.Bus))
                        row.Refuse(Bus, $"unknown bus {node.Bus}: the network has none with that number");
                    return node;
                });
        });

    public static IReadOnlyList<Aggregate> ReadAggregates(FolderReader folder, IReadOnlyList<PNode> pnodes) =>
        folder.Read(FileNames.Aggregates, [APNode, Type, PNode, Factor], table =>
        {
            var nodes = new Names("pnode", pnodes.Select(node => node.Name));
            var pairs = new Unique<(string, string)>(table);
            var found = new OrderedDictionary<string, Draft>(StringComparer.OrdinalIgnoreCase);
            foreach (var row in table.Rows())
            {
                var name = row.Text(APNode);
                var type = TypeOf(row, isAggregate: true);
                if (!found.TryGetValue(name, out var draft))
                {
                    found[name] = draft = new Draft(name, row.Line);
                    if (nodes.TryFind(name, out _))
                        row.Refuse(APNode, $"{name} is already the name of a pnode");
                }

                if (name != draft.Name)
                    row.Refuse(
                        APNode,
                        $"{name} is spelled {draft.Name} in {table.LineName(draft.Line)}; use one spelling"
                    );
                if (row.IsSound && (draft.Type ??= type) != type)
                    row.Refuse(
                        Type,
                        $"{name} is a {Table.Text(type)} here, but a {Table.Text(draft.Type)} in an earlier row"
                    );
                draft.Members.Add(new AggregateMember(row.Name(PNode, nodes), row.Fraction(Factor)));
                draft.IsSound &= pairs.Add(row, PNode, (draft.Name, draft.Members[^1].PNode));
            }

            // Once reading has stopped, the sums are short for that reason.
            foreach (var draft in found.Values.Where(draft => draft.IsSound && table.FaultCount <= FileLimits.Faults))
            {
                var sum = draft.Members.Sum(member => member.Factor);
                if (Math.Abs(sum - 1) > SumTolerance)
                    table.Refuse(draft.Line, $"the factors of {draft.Name} sum to {sum:0.########}; expected 1");
            }

            return found.Values.Select(draft => new Aggregate(draft.Name, draft.Type ?? default, draft.Members));
        });

    private static LocationType TypeOf(Row row, bool isAggregate) =>
        Keywords<LocationType>.TryRead(row.Raw(Type), out var type)
        && type is LocationType.Lap or LocationType.SubLap or LocationType.Hub == isAggregate
            ? type
            : row.Expected(Type, isAggregate ? "lap, sublap or hub" : "generator, intertie or load", type);

    private sealed record Draft(string Name, int Line)
    {
        public List<AggregateMember> Members { get; } = [];

        public LocationType? Type { get; set; }

        public bool IsSound { get; set; } = true;
    }
}
