using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Networks.Contents;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Networks.Studies;

/// <summary>A PSS/E <c>.con</c> file. A contingency here is the branches that it opens; its other actions get a remark.</summary>
internal sealed class ContingencyFile
{
    private const int MostContingencies = 200_000;

    private static readonly string[] BranchWords = ["BRANCH", "LINE", "TRANSFORMER", "BREAKER"];

    /// <summary>What an action names if it changes injections or voltage, and not how the AC grid is joined.</summary>
    private static readonly string[] InjectionWords =
    [
        "MACHINE",
        "UNIT",
        "GENERATOR",
        "GENERATION",
        "LOAD",
        "SHUNT",
        "SWSHUNT",
        "TWOTERMDC",
        "MULTITERMDC",
        "VSCDC",
        "DCLINE",
        "FACTS",
        "DISPATCH",
    ];

    private readonly StatementReader reader;
    private readonly StudyGrid grid;
    private readonly Dictionary<string, Branch> live;
    private readonly ILookup<int, Branch> liveAt;
    private readonly HashSet<int> locations;
    private readonly List<Placed<Contingency>> listed = [];
    private readonly List<(Statement Statement, List<Equipment> Each, bool IsDouble)> rules = [];
    private readonly HashSet<Equipment> skipped = [];
    private readonly List<string> withInjections = [];
    private readonly List<string> withClosings = [];
    private readonly List<string> withoutBranches = [];

    private ContingencyFile(InputFile file, StudyGrid grid, Network network, IEnumerable<PNode> pnodes)
    {
        reader = new StatementReader(file);
        this.grid = grid;
        live = network.Branches.Where(branch => branch.InService).ToDictionary(branch => branch.Name);
        liveAt = live
            .Values.SelectMany(branch => new[] { branch.From, branch.To }, (branch, bus) => (branch, bus))
            .ToLookup(end => end.bus, end => end.branch);
        locations = [.. pnodes.Select(node => node.Bus)];
    }

    /// <param name="network">With its outages out of service.</param>
    public static List<Placed<Contingency>> Read(
        InputFile file,
        StudyGrid grid,
        Network network,
        IEnumerable<PNode> pnodes,
        List<string> remarks
    )
    {
        var read = new ContingencyFile(file, grid, network, pnodes);
        read.reader.ReadAll(read.ReadStatement);
        read.rules.ForEach(rule => read.Expand(rule.Statement, rule.Each, rule.IsDouble));
        Remark("these open no branch, and were left out", read.withoutBranches);
        Remark(
            "changes to generation, load, shunts and DC lines were left out of",
            read.withInjections.Except(read.withoutBranches)
        );
        Remark("the closing of branches was left out of", read.withClosings.Except(read.withoutBranches));
        return read.listed;

        void Remark(string what, IEnumerable<string> names)
        {
            if (names.Distinct().ToList() is [_, ..] some)
                remarks.Add($"{FileSet.NameOf(file.Name)}: {what}: {Names.Some(some)}.");
        }
    }

    private void ReadStatement(Statement statement)
    {
        if (statement.Take("CONTINGENCY"))
            ReadContingency(statement);
        else if (statement.Is("SINGLE", "DOUBLE"))
            ReadRule(statement);
        else if (statement.Take("SKIP"))
            reader.ReadBlock(statement, line => skipped.Add(grid.Branch(line, out _)));
        else if (statement.Has("DISPATCH"))
            reader.ReadBlock(statement, _ => { });
        else if (!statement.Take("BUSNUMBERS", "BUSNAMES"))
            throw statement.Expected("CONTINGENCY, SINGLE, DOUBLE or SKIP");
    }

    private void ReadContingency(Statement opening)
    {
        var name = opening.Rest();
        var lost = new List<string>();
        var takesBusesOut = false;
        reader.ReadBlock(opening, action =>
        {
            if (action.Is("DISCONNECT", "OPEN", "TRIP", "REMOVE") && !InjectionWords.Any(action.Has))
            {
                var opened = Opened(action, out var isWholeBus);
                takesBusesOut |= isWholeBus || opened.Count > 1;
                lost.AddRange(opened);
            }
            else if (action.Take("CLOSE") && action.Is(BranchWords))
                withClosings.Add(name);
            else if (InjectionWords.Any(action.Has))
            {
                withInjections.Add(name);
                if (action.EndsWith("DISPATCH") || action.Is("DEFAULT"))
                    reader.ReadBlock(action, _ => { });
            }
            else
                throw action.Expected("an action such as OPEN BRANCH FROM BUS 1 TO BUS 2 CIRCUIT 1");
        });

        if (name.Length == 0 || name.Any(char.IsControl))
            throw opening.Refusal("expected the contingency's name, on one line of printable characters");
        if (lost.Count == 0)
            withoutBranches.Add(name);
        else
            Add(opening, name, lost, takesBusesOut);
    }

    private List<string> Opened(Statement action, out bool isWholeBus)
    {
        action.Text("an action");
        isWholeBus = action.Is("BUS");
        if (isWholeBus)
        {
            var bus = grid.Bus(action);
            action.Finish();
            return [.. grid.At(bus).Select(each => BranchAt(each, bus))];
        }

        var isOneWinding = action.Take("THREEWINDING");
        if (!isOneWinding && !action.Take(BranchWords) && !action.Is("FROM"))
            throw action.Expected("BRANCH, LINE, THREEWINDING or BUS");
        var equipment = grid.Branch(action, out var first);
        return isOneWinding ? [BranchAt(equipment, first)] : [.. equipment.Branches];

        static string BranchAt(Equipment each, int bus) =>
            each.Branches[each.Buses.Length == 3 ? Array.IndexOf(each.Buses, bus) : 0];
    }

    private void ReadRule(Statement statement)
    {
        var isDouble = statement.Text("").Equals("DOUBLE", StringComparison.OrdinalIgnoreCase);
        if (statement.Take("UNIT", "MACHINE"))
        {
            withoutBranches.Add($"the loss of each unit {statement.Rest()}");
            return;
        }

        var isTies = statement.Take("TIE");
        if (!isTies && !statement.Take(BranchWords))
            throw statement.Expected("BRANCH, LINE, TIE or UNIT");
        var includes = grid.Selection(statement, isTies).Includes;
        var each = grid.Equipment.Where(one => includes(one) && one.Branches.Any(live.ContainsKey)).ToList();
        if (each.Count == 0)
            withoutBranches.Add($"the rule in {statement.Place.Split(", ")[^1]}");
        rules.Add((statement, each, isDouble));
    }

    /// <summary>Done last, since a SKIP may follow the rule that it limits.</summary>
    private void Expand(Statement statement, List<Equipment> each, bool isDouble)
    {
        each.RemoveAll(skipped.Contains);
        if (listed.Count + (isDouble ? (long)each.Count * (each.Count - 1) / 2 : each.Count) > MostContingencies)
            throw statement.Refusal($"gives more than the limit of {MostContingencies:N0} contingencies; narrow it");
        var sets = isDouble
            ? each.SelectMany((one, at) => each.Skip(at + 1).Select(other => new[] { one, other }))
            : each.Select(one => new[] { one });
        foreach (var set in sets)
            Add(
                statement,
                $"LOSS_{string.Join('+', set.Select(one => one.Name))}",
                [.. set.SelectMany(one => one.Branches)],
                set.Any(one => one.Branches.Length > 1)
            );
    }

    private void Add(Statement statement, string name, List<string> lost, bool takesBusesOut)
    {
        List<string> branches = [.. lost.Distinct()];
        if (takesBusesOut && branches.Except(StubsOf(branches)).ToList() is [_, ..] rest)
            branches = rest;
        listed.Add(new(new Contingency(name, branches), statement.Place));
    }

    /// <summary>
    /// Taking out a bus, or a transformer with its star point, leaves an island, and a contingency that splits the grid is
    /// skipped. So one branch to each such bus stays closed. With no location there it carries nothing, and the flows are
    /// those of the contingency as written.
    /// </summary>
    private List<string> StubsOf(List<string> lost)
    {
        var open = lost.Where(live.ContainsKey).Select(name => live[name]).ToHashSet();
        var loose = open.SelectMany(branch => new[] { branch.From, branch.To })
            .Where(bus => !locations.Contains(bus) && liveAt[bus].All(open.Contains))
            .ToHashSet();
        var stubs = new List<string>();
        while (
            open.FirstOrDefault(branch =>
                loose.Contains(branch.From) != loose.Contains(branch.To) && !IsStranded(branch)
            )
                is { } stub
        )
        {
            loose.ExceptWith([stub.From, stub.To]);
            stubs.Add(stub.Name);
        }

        return stubs;

        bool IsStranded(Branch branch) =>
            new[] { branch.From, branch.To }.Any(bus => locations.Contains(bus) && liveAt[bus].All(open.Contains));
    }
}
