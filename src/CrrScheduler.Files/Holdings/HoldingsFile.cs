using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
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
    private static readonly Column HoursOf = Column.Optional("hours_of");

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
        HoursOf,
    ];

    /// <summary>For a market whose times of use never change.</summary>
    /// <param name="model">Null takes any location.</param>
    public static IReadOnlyList<Placed<Crr>> Read(InputFile file, NetworkModel? model = null) =>
        Read(file, model, timesOfUse: null);

    /// <summary>A CRR has the hours that the calendar gives its first day, or else the year in its <c>hours_of</c>.</summary>
    /// <param name="model">Null takes any location.</param>
    public static IReadOnlyList<Placed<Crr>> ReadFor(
        MarketCalendar calendar,
        InputFile file,
        NetworkModel? model = null
    ) => Read(file, model, calendar.TimesOfUse);

    private static IReadOnlyList<Placed<Crr>> Read(InputFile file, NetworkModel? model, TimesOfUse? timesOfUse)
    {
        var locations = model is null ? null : Names.Locations(model);
        var table = new TableReader(file, All);
        var rows = new List<(Crr Crr, int Line)>();
        var mayBeOlder = false;
        var anyKept = false;
        foreach (var row in table.Rows())
        {
            var crr = WithHours(ReadCrr(row, locations), row, timesOfUse);
            if (
                crr.Mw < Mw.Zero
                && crr
                    is not { Hedge: Hedge.Option, Origin: Market.Holdings.Origin.Sale or Market.Holdings.Origin.Trade }
            )
                row.Expected(Columns.Mw, "0 MW or more", 0);
            mayBeOlder |=
                crr
                    is {
                        TouFrom: not null,
                        Origin: Market.Holdings.Origin.LongTerm or Market.Holdings.Origin.LongTermMigration
                    };
            anyKept |= row.Has(HoursOf);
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
        if (mayBeOlder && !anyKept)
            file.Remarks?.Add(
                $"{file.Name}: its long-term CRRs were given the times of use of their own years. If some were awarded before those changed, give that year in a column hours_of."
            );
        return [.. rows.Select(row => new Placed<Crr>(row.Crr, table.Place(row.Line)))];
    }

    /// <summary>Sorted by id and start.</summary>
    /// <param name="withHub">
    /// Adds the columns that tie a counterflow CRR to its hub, and one that the ISO holds to its LSE.
    /// </param>
    public static Table Table(IEnumerable<Crr> holdings, bool withHub = false) =>
        Table(holdings, withHub, timesOfUse: null);

    /// <summary>The same, with the column <c>hours_of</c> where the calendar's times of use change.</summary>
    public static Table TableFor(MarketCalendar calendar, IEnumerable<Crr> holdings, bool withHub = false) =>
        Table(holdings, withHub, calendar.TimesOfUse.Changes.Count > 0 ? calendar.TimesOfUse : null);

    private static Table Table(IEnumerable<Crr> holdings, bool withHub, TimesOfUse? timesOfUse) =>
        Tables.Table.Of(
            "id,holder,source,sink,mw,hedge,tou,start,end,origin"
                + (withHub ? ",hub,held_for" : "")
                + (timesOfUse is null ? "" : ",hours_of"),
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
                cells = withHub ? [.. cells, crr.Hub, crr.HeldFor] : cells;
                return timesOfUse is null ? cells : [.. cells, timesOfUse.YearKept(crr.Hours, crr.Term.Start)];
            }
        );

    private static Crr WithHours(Crr crr, Row row, TimesOfUse? timesOfUse)
    {
        var year = row.Has(HoursOf) ? row.WholeNumber(HoursOf, 1900, 2999) : crr.Term.Start.Year;
        if (timesOfUse is null || !row.IsSound)
            return crr;
        if (timesOfUse.WhyNot(crr.Tou, year) is { } cause)
            row.Refuse(Columns.Tou, cause);
        return crr with { TouFrom = timesOfUse.DefinitionIn(year) };
    }

    private static Crr ReadCrr(Row row, Names? locations) =>
        new(
            row.Text(Columns.Id),
            row.Name(Holder, known: null),
            row.Name(Columns.Source, locations),
            row.Name(Columns.Sink, locations),
            row.SignedMw(Columns.Mw),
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
