using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Networks;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Cases;

/// <summary>A model's interfaces, contingencies and outages: the files that name branches.</summary>
internal sealed class LimitFiles(FolderReader folder, Network network)
{
    private static readonly Column Name = new("interface");
    private static readonly Column Branch = new("branch");
    private static readonly Column Weight = new("weight");
    private static readonly Column Type = new("type");
    private static readonly Column Forward = new("forward_mw", "forward");
    private static readonly Column Reverse = new("reverse_mw", "reverse");
    private static readonly Column Factor = new("factor") { IsRequired = false, TellingWords = ["factor", "derate"] };
    private static readonly Column SetAside = new("set_aside_mw", "set aside")
    {
        IsRequired = false,
        TellingWords = ["aside"],
    };
    private static readonly Column Contingency = new("contingency");

    private readonly Names branches = BranchNames.Of(network);

    public static IEnumerable<InputFile> Write(NetworkModel model)
    {
        var interfaces = model.Interfaces.SortedBy(limit => limit.Name);
        yield return Table
            .Of("interface,type,forward_mw,reverse_mw,factor,set_aside_mw", interfaces, limit =>
                [limit.Name, limit.Type, limit.ForwardMw, limit.ReverseMw, limit.Factor, limit.SetAside]
            )
            .ToFile(FileNames.InterfaceLimits);
        yield return new Table(
            ["interface", "branch", "weight"],
            from limit in interfaces
            from term in limit.Branches.SortedBy(term => term.Branch)
            select new object?[] { limit.Name, term.Branch, term.Weight }
        ).ToFile(FileNames.Interfaces);
        yield return new Table(
            ["contingency", "branch"],
            from contingency in model.Contingencies.SortedBy(contingency => contingency.Name)
            from branch in contingency.Branches.SortedBy(branch => branch)
            select new object?[] { contingency.Name, branch }
        ).ToFile(FileNames.Contingencies);
        yield return Table
            .Of("branch", model.Outages.SortedBy(branch => branch), branch => [branch])
            .ToFile(FileNames.Outages);
    }

    public IReadOnlyList<string> ReadOutages() =>
        [.. folder.ReadRows(FileNames.Outages, [Branch], row => row.Name(Branch, branches)).Distinct()];

    public IReadOnlyList<Contingency> ReadContingencies() =>
        folder.Read(FileNames.Contingencies, [Contingency, Branch], table =>
        {
            var pairs = new Unique<(string, string)>(table);
            return table
                .Rows()
                .Select(row =>
                {
                    var lost = (Name: row.Text(Contingency), Branch: row.Name(Branch, branches));
                    pairs.Add(row, Branch, lost);
                    return lost;
                })
                .GroupBy(lost => lost.Name, lost => lost.Branch, (name, lost) => new Contingency(name, [.. lost]));
        });

    /// <param name="scale">The capacity factor times the interface factor.</param>
    public IReadOnlyList<Interface> ReadInterfaces(double scale)
    {
        folder.ReadRows(FileNames.InterfaceNodes, [Name], row =>
        {
            row.Refuse("terms in net injection are not supported; give the interface by its branches");
            return row.Line;
        });
        var before = folder.Faults.Count;
        var limits = folder.Read(FileNames.InterfaceLimits, [Name, Type, Forward, Reverse, Factor, SetAside], table =>
        {
            var names = new Unique<string>(table, StringComparer.OrdinalIgnoreCase);
            return table.Rows().Select(row => new Placed<Interface>(ReadLimit(row, names, scale), row.Place));
        });
        if (limits.Count == 0 && folder.Faults.Count > before)
            return [];

        var known = new Names(
            $"interface (not in {FileNames.InterfaceLimits})",
            limits.Select(limit => limit.Value.Name)
        );
        var terms = folder
            .Read(FileNames.Interfaces, [Name, Branch, Weight], table =>
            {
                var pairs = new Unique<(string, string)>(table);
                return table
                    .Rows()
                    .Select(row =>
                    {
                        var name = row.Name(Name, known);
                        var branch = row.Name(Branch, branches);
                        var sign = BranchNames.IsSwapped(row.Raw(Branch), branch) ? -1 : 1;
                        var term = new InterfaceBranch(branch, sign * row.Number(Weight));
                        pairs.Add(row, Branch, (name, term.Branch));
                        return (Name: name, Term: term);
                    });
            })
            .ToLookup(row => row.Name, row => row.Term);

        if (folder.Faults.Count == before)
        {
            folder.Faults.AddRange(
                limits
                    .Where(limit => !terms.Contains(limit.Value.Name))
                    .Select(limit => new Fault(
                        limit.Place,
                        $"{limit.Value.Name} has no branch in {FileNames.Interfaces}, so it would limit nothing"
                    ))
            );
        }

        return [.. limits.Select(limit => limit.Value with { Branches = [.. terms[limit.Value.Name]] })];
    }

    private static double? LimitMw(Row row, Column column) =>
        !row.Has(column) ? null
        : row.Number(column) is >= 0 and var mw ? mw
        : row.Expected(column, "0 MW or more", 0.0);

    private Interface ReadLimit(Row row, Unique<string> names, double scale)
    {
        var limit = new Interface(
            row.Text(Name),
            row.Keyword<InterfaceType>(Type),
            [],
            LimitMw(row, Forward),
            LimitMw(row, Reverse)
        )
        {
            Factor = row.Has(Factor) ? row.Fraction(Factor) : 1,
            SetAside = row.Has(SetAside) ? row.Mw(SetAside) : Mw.Zero,
        };
        if (!names.Add(row, Name, limit.Name))
            return limit;

        if (branches.TryFind(limit.Name, out var same) && !BranchNames.IsSwapped(limit.Name, same))
            row.Refuse(Name, $"{limit.Name} is already the name of a branch");
        if (limit.ForwardMw * scale * limit.Factor is { } forward && limit.SetAside.ToDouble() > forward + 1e-6)
            row.Refuse(
                SetAside,
                $"the set-aside of {limit.SetAside} MW is above the derated forward limit of {forward:0.000} MW"
            );
        return limit;
    }
}
