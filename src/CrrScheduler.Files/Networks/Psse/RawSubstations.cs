using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Networks.Contents;

namespace CrrScheduler.Files.Networks.Psse;

/// <summary>
/// Applies node-breaker data. A bus is several nodes joined by switches, and each branch ends at one of them. Open switches
/// may cut a branch off, or part the bus into sections. Branches keep their names either way.
/// </summary>
internal sealed class RawSubstations
{
    private readonly RawGrid grid;
    private readonly List<string> split = [];
    private readonly List<string> cutOff = [];
    private readonly List<string> joined = [];

    private RawSubstations(RawGrid grid) => this.grid = grid;

    /// <returns>Remarks on what was changed.</returns>
    public static List<string> Apply(List<RawSubstation> substations, RawGrid grid)
    {
        var applied = new RawSubstations(grid);
        substations.ForEach(applied.Apply);
        List<string> remarks = [];
        if (applied.split.Count > 0)
            remarks.Add(
                $"Open switches in the substation data split these buses, whose locations stay with the section that has load or generation, or else the most branches: {Names.Some(applied.split)}."
            );
        if (applied.cutOff.Count > 0)
            remarks.Add(
                $"Open switches in the substation data take these branches out of service: {Names.Some(applied.cutOff)}."
            );
        if (applied.joined.Count > 0)
            remarks.Add(
                $"Closed switches in the substation data join two buses, and are these branches: {Names.Some(applied.joined)}."
            );
        if (substations.SelectMany(each => each.Switches).Count(record => record.Value(8) > 0) is > 0 and var rated)
            remarks.Add($"Switches inside substations whose ratings the DC model leaves out: {rated}.");
        return remarks;
    }

    private void Apply(RawSubstation substation)
    {
        var nodes = new Dictionary<int, Node>();
        foreach (var record in substation.Nodes)
        {
            var node = new Node(grid.BusAt(record, 2), isLive: record.Code(3, "the node's status", 1, 0, 1) == 1);
            if (!nodes.TryAdd(record.Whole(0, 0), node))
                record.Refuse($"node {record.Text(0)} is listed twice in its substation");
        }

        var ties = new List<(RawRecord Record, Node From, Node To)>();
        foreach (var record in substation.Switches.Where(record => record.Code(5, "the switch's status", 1, 0, 2) != 0))
        {
            if (NodeAt(record, 0) is not { IsLive: true } from || NodeAt(record, 1) is not { IsLive: true } to)
                continue;
            if (from.Bus == to.Bus)
                from.Section.JoinTo(to.Section);
            else
                ties.Add((record, from, to));
        }

        var terminals = substation.Terminals.Select(record => (Record: record, Node: NodeAt(record, 1))).ToList();
        var parted = nodes
            .Values.GroupBy(node => node.Bus)
            .Where(bus => bus.DistinctBy(node => node.Section).Skip(1).Any() || bus.Any(node => !node.IsLive))
            .ToList();
        var partedBuses = parted.Select(bus => bus.Key).ToHashSet();
        foreach (
            var (record, node) in terminals.Where(terminal =>
                terminal.Node is not null && partedBuses.Contains(terminal.Node.Bus)
            )
        )
            Connect(record, node!);
        foreach (var (record, from, to) in ties)
            AddTie(record, from, to);
        foreach (var bus in parted)
            Part(bus.Key, [.. bus.Select(node => node.Section).Distinct()]);

        Node? NodeAt(RawRecord record, int field)
        {
            if (!nodes.TryGetValue(record.Whole(field, 0), out var node))
                record.Refuse(
                    $"unknown node {Names.Quote(record.Text(field))}: its substation has none with that number"
                );
            return node;
        }
    }

    private void Connect(RawRecord terminal, Node node)
    {
        var type = terminal.Text(2).ToUpperInvariant();
        node.Section.HasInjection |= type is "L" or "M";
        if (type is not ("B" or "2" or "3"))
            return;
        var others = type == "3" ? 2 : 1;
        int[] buses =
        [
            node.Bus.Number,
            .. Enumerable.Range(3, others).Select(field => grid.BusAt(terminal, field).Number),
        ];
        var circuit = terminal.Text(3 + others, "1");
        if (grid.Index.Find(buses, circuit) is not { } equipment)
        {
            terminal.Refuse(
                $"unknown branch {string.Join('_', buses)}_{circuit}: the network has none with those buses and circuit"
            );
            return;
        }

        var branch = grid.IndexOf(equipment.Branches[others == 2 ? Array.IndexOf(equipment.Buses, buses[0]) : 0]);
        if (grid.Branches[branch].InService)
            node.Section.Branches.Add(branch);
    }

    private void AddTie(RawRecord record, Node from, Node to)
    {
        var name = $"{from.Bus.Number}_{to.Bus.Number}_@{joined.Count + 1}S";
        grid.Add(record, new Branch(name, from.Bus.Number, to.Bus.Number, 0, 0));
        grid.Equipment.Add(new Equipment([from.Bus.Number, to.Bus.Number], name.Split('_')[^1], [name]));
        from.Section.Branches.Add(grid.IndexOf(name));
        to.Section.Branches.Add(grid.IndexOf(name));
        joined.Add(name);
    }

    /// <summary>One section keeps the bus's number, and with it the pricing nodes and any branch that has no terminal.</summary>
    private void Part(Bus bus, List<Node> sections)
    {
        var main = sections
            .Where(section => section.IsLive)
            .MaxBy(section => (section.Branches.Count > 0, section.HasInjection, section.Branches.Count));
        foreach (var section in sections.Where(section => section != main && section.Branches.Count > 0))
        {
            // A branch that ends in the air would make any contingency on it split the grid.
            var part =
                section.IsLive && section.Branches.Count > 1
                    ? grid.AddInnerBus(bus.BaseKv, grid.IsLive(bus.Number)).Number
                    : (int?)null;
            if (part is not null && !split.Contains($"{bus.Number}"))
                split.Add($"{bus.Number}");
            foreach (var index in section.Branches.Where(index => grid.Branches[index].InService))
            {
                var branch = grid.Branches[index];
                grid.Branches[index] =
                    part is not { } number ? branch with { InService = false }
                    : branch.From == bus.Number ? branch with { From = number }
                    : branch with { To = number };
                if (part is null)
                    cutOff.Add(branch.Name);
            }
        }
    }

    /// <summary>Of the nodes that closed switches join, one stands for the section and holds what is connected to it.</summary>
    private sealed class Node(Bus bus, bool isLive)
    {
        private Node? joinedTo;

        public Bus Bus => bus;

        public bool IsLive => isLive;

        /// <summary>Positions in the grid's list of branches.</summary>
        public List<int> Branches { get; } = [];

        public bool HasInjection { get; set; }

        public Node Section
        {
            get
            {
                var node = this;
                while (node.joinedTo is { } next)
                {
                    node.joinedTo = next.joinedTo ?? next;
                    node = next;
                }

                return node;
            }
        }

        public void JoinTo(Node section) => joinedTo = section == this ? null : section;
    }
}
