using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Tables;

namespace CrrScheduler.Files.Cases;

/// <summary>A model's <c>pnodes.csv</c> and <c>apnodes.csv</c>.</summary>
internal static class LocationFiles
{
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
            VariedRows
                .TableOf(
                    "apnode,type,pnode,factor",
                    from aggregate in model.Aggregates.SortedBy(aggregate => aggregate.Name)
                    from member in aggregate.Members.SortedBy(member => member.PNode)
                    select new object?[] { aggregate.Name, aggregate.Type, member.PNode, member.Factor },
                    from aggregate in model.Aggregates.SortedBy(aggregate => aggregate.Name)
                    from row in AggregateRows.Varied(
                        aggregate,
                        model.Variations.Aggregates.Where(set => set.Aggregate == aggregate.Name)
                    )
                    select (
                        row.When,
                        new object?[] { aggregate.Name, aggregate.Type, row.Member.PNode, row.Member.Factor }
                    )
                )
                .ToFile(FileNames.Aggregates),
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
            var pairs = new Unique<(string, string, Applicability)>(table);
            var found = new OrderedDictionary<string, AggregateRows>(StringComparer.OrdinalIgnoreCase);
            foreach (var row in table.Rows())
            {
                var name = row.Text(APNode);
                var type = TypeOf(row, isAggregate: true);
                if (!found.TryGetValue(name, out var draft))
                {
                    found[name] = draft = new AggregateRows(name, row.Line);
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
                var member = new AggregateMember(row.Name(PNode, nodes), row.Fraction(Factor));
                var when = folder.WhenOf(row);
                draft.Rows.Add((member, when, row.Line));
                draft.IsSound &= pairs.Add(row, PNode, (draft.Name, member.PNode, when));
            }

            var read = found
                .Values.Select(draft => draft.Read(table, check: table.FaultCount <= FileLimits.Faults))
                .ToList();
            folder.Varied?.Aggregates.AddRange(read.SelectMany(each => each.Varied));
            return read.Select(each => each.Plain);
        });

    private static LocationType TypeOf(Row row, bool isAggregate) =>
        Keywords<LocationType>.TryRead(row.Raw(Type), out var type)
        && type is LocationType.Lap or LocationType.SubLap or LocationType.Hub == isAggregate
            ? type
            : row.Expected(Type, isAggregate ? "lap, sublap or hub" : "generator, intertie or load", type);
}
