using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;

namespace CrrScheduler.Files.Holdings;

/// <summary>CRRs as <c>holdings.csv</c>. One id may have several rows, as a long-term CRR has one for each year.</summary>
public static class HoldingsFile
{
    private static readonly Column Holder = new("holder", "owner", "participant");
    private static readonly Column Start = new("start", "start date", "first day");
    private static readonly Column End = new("end", "end date", "last day");
    private static readonly Column Origin = new("origin");
    private static readonly Column Hub = Column.Optional("hub");
    private static readonly Column HeldFor = Column.Optional("held_for");

    private static readonly Column[] All =
    [
        Columns.Id,
        Holder,
        Columns.Source,
        Columns.Sink,
        Columns.Mw,
        Columns.Hedge,
        Columns.Tou,
        Start,
        End,
        Origin,
        Hub,
        HeldFor,
    ];

    /// <param name="model">Null takes any location.</param>
    public static IReadOnlyList<Placed<Crr>> Read(InputFile file, NetworkModel? model = null)
    {
        var locations = model is null ? null : Names.Locations(model);
        var table = new TableReader(file, All);
        var rows = new List<(Crr Crr, int Line)>();
        foreach (var row in table.Rows())
        {
            var crr = ReadCrr(row, locations);
            if (row.IsSound && crr.Term.End < crr.Term.Start)
                row.Refuse(End, $"the term ends before it starts: {crr.Term}");
            if (row.IsSound)
                rows.Add((crr, row.Line));
        }

        // A row pasted twice would be paid twice.
        var seen = new HashSet<string>(rows.Count);
        var repeated = rows.Select(row => row.Crr.Id).Where(id => !seen.Add(id)).ToHashSet();
        var alike = rows.Where(row => repeated.Contains(row.Crr.Id))
            .GroupBy(row => (row.Crr.Id, row.Crr.Holder, row.Crr.Source, row.Crr.Sink, row.Crr.Tou));
        foreach (var same in alike)
        {
            var byStart = same.OrderBy(row => row.Crr.Term.Start).ToList();
            foreach (var (earlier, later) in byStart.Zip(byStart.Skip(1)))
            {
                var other = table.LineName(earlier.Line);
                if (earlier.Crr.Term.Overlaps(later.Crr.Term))
                    table.Refuse(later.Line, $"{later.Crr.Id} is listed twice for the same days, here and in {other}");
            }
        }

        table.ThrowIfFaulty();
        return [.. rows.Select(row => new Placed<Crr>(row.Crr, table.Place(row.Line)))];
    }

    /// <summary>Sorted by id and start.</summary>
    /// <param name="withHub">
    /// Adds the columns that tie a counterflow CRR to its hub, and one that the ISO holds to its LSE.
    /// </param>
    public static Table Table(IEnumerable<Crr> holdings, bool withHub = false) =>
        Tables.Table.Of(
            "id,holder,source,sink,mw,hedge,tou,start,end,origin" + (withHub ? ",hub,held_for" : ""),
            holdings
                .SortedBy(crr => crr.Id)
                .ThenBy(crr => crr.Term.Start)
                .ThenBy(crr => crr.Tou)
                .ThenSortedBy(crr => crr.Holder)
                .ThenSortedBy(crr => crr.Source)
                .ThenSortedBy(crr => crr.Sink),
            crr =>
            {
                object?[] cells =
                [
                    crr.Id,
                    crr.Holder,
                    crr.Source,
                    crr.Sink,
                    crr.Mw,
                    crr.Hedge,
                    crr.Tou,
                    crr.Term.Start,
                    crr.Term.End,
                    crr.Origin,
                ];
                return withHub ? [.. cells, crr.Hub, crr.HeldFor] : cells;
            }
        );

    private static Crr ReadCrr(Row row, Names? locations) =>
        new(
            row.Text(Columns.Id),
            row.Name(Holder, known: null),
            row.Name(Columns.Source, locations),
            row.Name(Columns.Sink, locations),
            row.Mw(Columns.Mw),
            row.Hedge(),
            row.Tou(Columns.Tou),
            new Term(row.Date(Start), row.Date(End)),
            row.Keyword<Origin>(Origin)
        )
        {
            Hub = row.Has(Hub) ? row.Name(Hub, locations) : null,
            HeldFor = row.Has(HeldFor) ? row.Text(HeldFor) : null,
        };
}
