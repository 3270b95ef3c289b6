using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Locations;

namespace CrrScheduler.Files.Load;

/// <summary>The supply that LSEs have proved: a row for each share of a generator and each contract.</summary>
public static class VerifiedSourceFile
{
    private static readonly Column Kind = new("kind", "type");
    private static readonly Column GeneratorMw = Column.Optional("generator_mw", "pmax");
    private static readonly Column Start = new("start", "start date", "first day");
    private static readonly Column End = new("end", "end date", "last day");

    public static IReadOnlyList<VerifiedSource> Read(InputFile file, NetworkModel model, IEnumerable<string> lses)
    {
        var participants = new Names("LSE", lses);
        var names = Names.Locations(model);
        var locations = new LocationMap(model);
        var table = new TableReader(
            file,
            Columns.Participant,
            Columns.Source,
            Kind,
            Columns.Mw,
            GeneratorMw,
            Start,
            End
        );
        var seen = new Unique<VerifiedSource>(table);
        var sources = new List<VerifiedSource>();
        foreach (var row in table.Rows())
        {
            var source = new VerifiedSource(
                row.Name(Columns.Participant, participants),
                row.Name(Columns.Source, names),
                row.Keyword<SupplyKind>(Kind),
                row.Mw(Columns.Mw),
                row.Has(GeneratorMw) ? row.Mw(GeneratorMw) : null,
                row.Date(Start),
                row.Date(End)
            );
            // A row pasted twice would double a cap.
            if (!seen.Add(row, Columns.Source, source))
                continue;
            foreach (var cause in source.Faults(locations))
                row.Refuse(cause);
            sources.Add(source);
        }

        table.ThrowIfFaulty();
        return sources;
    }

    public static Table Table(IEnumerable<VerifiedSource> sources) =>
        Tables.Table.Of(
            "participant,source,kind,mw,generator_mw,start,end",
            sources
                .SortedBy(each => each.Participant)
                .ThenSortedBy(each => each.Source)
                .ThenBy(each => each.FirstDay)
                .ThenBy(each => each.LastDay)
                .ThenBy(each => each.Kind)
                .ThenBy(each => each.Mw)
                .ThenBy(each => each.GeneratorMw),
            each => [each.Participant, each.Source, each.Kind, each.Mw, each.GeneratorMw, each.FirstDay, each.LastDay]
        );
}
