using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Networks.Studies;

/// <summary>A PSS/E <c>.mon</c> file: the branches whose ratings count, and interfaces.</summary>
internal sealed class MonitorFile
{
    private static readonly string[] BranchWords = ["BRANCHES", "LINES", "BRANCH", "LINE"];

    private readonly StatementReader reader;
    private readonly StudyGrid grid;
    private readonly string name;

    public MonitorFile(InputFile file, StudyGrid grid)
    {
        reader = new StatementReader(file);
        this.grid = grid;
        name = FileSet.NameOf(file.Name);
        reader.ReadAll(Read);
    }

    /// <summary>Null if the file has no statement about branches.</summary>
    public HashSet<string>? Branches { get; private set; }

    public List<Placed<Interface>> Interfaces { get; } = [];

    public List<string> Remarks { get; } = [];

    private void Read(Statement statement)
    {
        statement.Take("MONITOR");
        if (statement.Take("VOLTAGE"))
            Remarks.Add($"{name}: a DC model has no voltages, so those are not monitored.");
        else if (statement.Take("INTERFACE"))
            ReadInterface(statement);
        else if (statement.Take("ALL"))
        {
            if (!statement.Take(BranchWords))
                throw statement.Expected("BRANCHES");
            statement.Finish();
            Monitor(grid.Equipment.SelectMany(each => each.Branches));
        }
        else if (statement.Take("TIES"))
            Monitor(
                grid.Equipment.Where(grid.Selection(statement, isTies: true).Includes).SelectMany(each => each.Branches)
            );
        else if (statement.Take(BranchWords))
            ReadBranches(statement);
        else if (!statement.Take("BUSNUMBERS", "BUSNAMES"))
            throw statement.Expected("MONITOR and then BRANCHES, TIES, INTERFACE or VOLTAGE");
    }

    private void ReadBranches(Statement statement)
    {
        if (statement.IsDone)
        {
            Monitor([]);
            reader.ReadBlock(statement, line => Monitor(grid.Branch(line, out _).Branches));
        }
        else if (statement.Is("IN") || statement.Has("SUBSYSTEM"))
        {
            var (includes, buses) = grid.Selection(statement, isTies: false);
            // A winding is also monitored where only its own bus is inside, so that no limit is lost at the edge.
            Monitor(
                grid.Equipment.SelectMany(each =>
                    each.Branches.Where(
                        (_, at) => includes(each) || (each.Buses.Length == 3 && buses.Contains(each.Buses[at]))
                    )
                )
            );
        }
        else
            Monitor(grid.Branch(statement, out _).Branches);
    }

    /// <summary>Its flow is out of the first bus of each line. The first rating holds in both directions.</summary>
    private void ReadInterface(Statement opening)
    {
        var title = opening.Text("the interface's name");
        var terms = new List<InterfaceBranch>();
        reader.ReadBlock(opening, line =>
        {
            var equipment = grid.Branch(line, out var first);
            if (equipment.IsMultiSection)
                throw line.Refusal("is a line of several sections; name the section that is measured");
            var term =
                equipment.Buses.Length == 3
                    ? new InterfaceBranch(equipment.Branches[Array.IndexOf(equipment.Buses, first)], 1)
                    : new InterfaceBranch(equipment.Branches[0], equipment.Buses[0] == first ? 1 : -1);
            if (terms.Exists(other => other.Branch == term.Branch))
                throw line.Refusal($"{term.Branch} is listed twice in this interface");
            terms.Add(term);
        });

        var rating = opening.Take("RATING", "RATINGS") ? opening.Number("the rating in MW") : 0;
        if (opening.IsNumberNext)
            Remarks.Add($"{name}: an interface is limited by its first rating, and only in the base case.");
        while (opening.IsNumberNext)
            opening.Number("a rating");
        opening.Take("MW");
        opening.Finish();
        if (rating < 0 || title.Length == 0 || title.Any(char.IsControl))
            throw opening.Refusal("expected a name, and a rating of 0 MW or more");
        if (rating == 0 || terms.Count == 0)
            Remarks.Add(
                $"{name}: the interface {title} has no {(rating == 0 ? "rating" : "branch")}, and limits nothing."
            );
        else
            Interfaces.Add(new(new Interface(title, InterfaceType.Path, terms, rating, rating), opening.Place));
    }

    private void Monitor(IEnumerable<string> branches) => (Branches ??= []).UnionWith(branches);
}
