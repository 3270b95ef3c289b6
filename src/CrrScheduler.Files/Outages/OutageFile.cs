using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Networks;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Releases;

namespace CrrScheduler.Files.Outages;

/// <summary>Planned outages: a row for each, with the lower interface limit that it may come with.</summary>
public static class OutageFile
{
    private static readonly Column Id = new("id", "outage", "outage id");
    private static readonly Column Branch = new("branch", "line", "equipment");
    private static readonly Column Start = new("start", "start date", "first day");
    private static readonly Column End = new("end", "end date", "last day");
    private static readonly Column IsLong = Column.Optional("long");
    private static readonly Column Interface = Column.Optional("interface");
    private static readonly Column Forward = Column.Optional("forward_mw");
    private static readonly Column Reverse = Column.Optional("reverse_mw");

    public static IReadOnlyList<PlannedOutage> Read(InputFile file, NetworkModel model) => ReadFor(model, file);

    /// <summary>Takes any branch and interface, as they are spelled in the file.</summary>
    public static IReadOnlyList<PlannedOutage> ReadUnchecked(InputFile file) => ReadFor(model: null, file);

    public static InputFile Write(string name, IEnumerable<PlannedOutage> outages) => TableOf(outages).ToFile(name);

    /// <summary>A file to fill in, with an example that is never taken for an outage.</summary>
    public static Table Template(Term term) => TableOf([new PlannedOutage("O1", "BRANCH_NAME", term)]).AsExample();

    private static List<PlannedOutage> ReadFor(NetworkModel? model, InputFile file)
    {
        var branches = model is null ? null : BranchNames.Of(model.Network);
        var interfaces = model is null ? null : new Names("interface", model.Interfaces.Select(limit => limit.Name));
        var table = new TableReader(file, Id, Branch, Start, End, IsLong, Interface, Forward, Reverse);
        var ids = new Unique<string>(table, StringComparer.OrdinalIgnoreCase);
        var outages = new List<PlannedOutage>();
        foreach (var row in table.Rows())
        {
            var outage = new PlannedOutage(
                row.Text(Id),
                row.Name(Branch, branches),
                new Term(row.Date(Start), row.Date(End)),
                row.YesOrNo(IsLong),
                LimitOf(row, interfaces)
            );
            if (!row.IsSound || !ids.Add(row, Id, outage.Id))
                continue;
            foreach (var cause in model is null ? [] : OfferedModel.Faults(outage, model))
                row.Refuse(cause);
            outages.Add(outage);
        }

        table.ThrowIfFaulty();
        return outages;
    }

    private static Table TableOf(IEnumerable<PlannedOutage> outages) =>
        Table.Of(
            "id,branch,start,end,long,interface,forward_mw,reverse_mw",
            outages.SortedBy(outage => outage.Id),
            outage =>
                [
                    outage.Id,
                    outage.Branch,
                    outage.Term.Start,
                    outage.Term.End,
                    outage.IsLong,
                    outage.Limit?.Interface,
                    outage.Limit?.ForwardMw,
                    outage.Limit?.ReverseMw,
                ]
        );

    private static OutageLimit? LimitOf(Row row, Names? interfaces) =>
        row.Has(Interface) || row.Has(Forward) || row.Has(Reverse)
            ? new(
                row.Name(Interface, interfaces),
                row.Has(Forward) ? row.Number(Forward) : null,
                row.Has(Reverse) ? row.Number(Reverse) : null
            )
            : null;
}
