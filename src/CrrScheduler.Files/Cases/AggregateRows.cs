using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Releases;

namespace CrrScheduler.Files.Cases;

/// <summary>One aggregate's rows of <c>apnodes.csv</c>. Its factors must sum to 1 in every month and time of use.</summary>
internal sealed class AggregateRows(string name, int line)
{
    /// <summary>Thousands of factors rounded to eight digits stay well inside this.</summary>
    private const double SumTolerance = 1e-4;

    public string Name => name;

    public int Line => line;

    public List<(AggregateMember Member, Applicability When, int Line)> Rows { get; } = [];

    public LocationType? Type { get; set; }

    public bool IsSound { get; set; } = true;

    /// <summary>The rows that write an aggregate's varied factors. A node that one set lacks is given as 0 there.</summary>
    public static IEnumerable<(Applicability When, AggregateMember Member)> Varied(
        Aggregate plain,
        IEnumerable<VariedAggregate> sets
    )
    {
        var nodes = sets.SelectMany(set => set.Members)
            .Concat(plain.Members)
            .Select(member => new AggregateMember(member.PNode, 0));
        return from set in sets
            from member in set.Members.UnionBy(nodes, member => member.PNode).SortedBy(member => member.PNode)
            select (set.When, member);
    }

    /// <param name="check">False once reading has stopped, when the sums are short for that reason.</param>
    public (Aggregate Plain, List<VariedAggregate> Varied) Read(TableReader table, bool check)
    {
        var byNode = Rows.ToLookup(row => row.Member.PNode);
        var plain = In(when => when == default);
        if (!check || !IsSound || Rows.TrueForAll(row => row.When == default))
        {
            if (check && IsSound && !SumsToOne(plain))
                table.Refuse(line, $"the factors of {name} sum to {Sum(plain):0.########}; expected 1");
            return (new(name, Type ?? default, plain), []);
        }

        VariedRows.RefuseClashes(
            table,
            Rows.Select(row => ($"the factor of {row.Member.PNode} in {name}", row.When, row.Line))
        );
        var slots = VariedRows
            .SlotsFor(Rows.Select(row => row.When))
            .ToDictionary(slot => slot, slot => In(when => when.Includes(slot.Month, slot.Tou)));
        foreach (var (slot, members) in slots.Where(slot => !SumsToOne(slot.Value)).Take(1))
            table.Refuse(
                Rows.Where(row => row.When != default && row.When.Includes(slot.Month, slot.Tou))
                    .Select(row => row.Line)
                    .FirstOrDefault(line),
                $"the factors of {name} sum to {Sum(members):0.########} in {VariedRows.InWords(slot)}; expected 1. A row replaces only its own node's, so give 0 for a node that has no part then"
            );

        // Rows for each time of use can leave nothing, or only a part, for the plain ones to say.
        if (!SumsToOne(plain))
            plain = [.. PeriodModel.Mean([.. slots.Values])];
        List<(int Month, string? Tou, List<AggregateMember> Members)> sets = [];
        foreach (var month in Enumerable.Range(1, 12))
        {
            var general = In(when => when.Includes(month, tou: null));
            if (SumsToOne(general) && !general.SequenceEqual(plain))
                sets.Add((month, null, general));
            sets.AddRange(
                from slot in slots
                where
                    slot.Key.Month == month
                    && (
                        !SumsToOne(general)
                        || Rows.Exists(row => row.When.Tou == slot.Key.Tou && row.When.Includes(month, slot.Key.Tou))
                    )
                select (month, (string?)slot.Key.Tou, slot.Value)
            );
        }

        return (
            new(name, Type ?? default, plain),
            [
                .. sets.GroupBy(set => (set.Tou, string.Join(' ', set.Members.Select(member => member.Factor))))
                    .Select(alike => new VariedAggregate(
                        Applicability.Of(alike.Select(set => set.Month), alike.Key.Tou),
                        name,
                        alike.First().Members
                    )),
            ]
        );

        List<AggregateMember> In(Predicate<Applicability> applies) =>
            [
                .. byNode.Select(node =>
                    node.Where(row => applies(row.When))
                        .OrderByDescending(row => row.When.Rank)
                        .Select(row => row.Member)
                        .FirstOrDefault(new AggregateMember(node.Key, 0))
                ),
            ];
    }

    private static double Sum(List<AggregateMember> members) => members.Sum(member => member.Factor);

    private static bool SumsToOne(List<AggregateMember> members) => Math.Abs(Sum(members) - 1) <= SumTolerance;
}
