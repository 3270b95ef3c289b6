using CrrScheduler.Files;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Operations.Core.Participants;

namespace CrrScheduler.Operations.Edges.Import;

/// <summary>Who is in the market, and whose load is measured in a way of its own.</summary>
internal static class ParticipantFiles
{
    private static readonly Column Id = new("id", "participant", "participant id");
    private static readonly Column Name = new("name");
    private static readonly Column Kind = new("kind", "type");
    private static readonly Column Laps = new("laps", "lap");
    private static readonly Column Registered = new("registered");
    private static readonly Column Nda = Column.Optional("nda", "signed nda");
    private static readonly Column Interties = Column.Optional("interties");
    private static readonly Column Hydro = Column.Optional("hydro_dependent", "hydro");

    /// <param name="laps">Null takes any name.</param>
    /// <param name="known">They keep what the file has no column for.</param>
    public static IReadOnlyList<Placed<Participant>> Read(
        InputFile file,
        Names? laps,
        List<Participant> known,
        List<Fault> faults
    ) => TableReader.ReadSound<Participant>(file, [Id, Name, Kind, Laps, Registered, Nda], faults, table =>
        {
            var ids = new Unique<string>(table, StringComparer.OrdinalIgnoreCase);
            return row =>
            {
                var participant = new Participant
                {
                    Id = row.Text(Id),
                    Name = row.Text(Name),
                    Kind = row.Keyword<ParticipantKind>(Kind),
                    Laps = Listed(row, Laps, laps),
                    Registered = row.YesOrNo(Registered),
                    SignedNda = table.Has(Nda)
                        ? row.YesOrNo(Nda)
                        : known.Exists(each => each.SignedNda && each.Id == row.Raw(Id).Trim()),
                };
                if (ids.Add(row, Id, participant.Id) && participant is { Kind: ParticipantKind.Udc, Laps: [] })
                    row.Refuse(Laps, "a distribution company needs the LAPs of its territory");
                return participant;
            };
        });

    public static Table Table(IEnumerable<Participant> participants) =>
        Files.Tables.Table.Of(
            "id,name,kind,laps,registered,nda",
            participants.OrderBy(each => each.Id, StringComparer.Ordinal),
            each => [each.Id, each.Name, each.Kind, List(each.Laps), each.Registered, each.SignedNda]
        );

    public static IReadOnlyList<Placed<LoadStatus>> ReadStatuses(
        InputFile file,
        Names? lses,
        IReadOnlyList<LoadStatus> known,
        List<Fault> faults
    ) => TableReader.ReadSound<LoadStatus>(file, [Columns.Participant, Kind, Interties, Hydro], faults, table =>
        {
            var ids = new Unique<string>(table);
            return row =>
            {
                var lse = row.Name(Columns.Participant, lses);
                var status = new LoadStatus(
                    lse,
                    row.Keyword<LoadKind>(Kind),
                    Listed(row, Interties, known: null),
                    table.Has(Hydro)
                        ? row.YesOrNo(Hydro)
                        : known.Any(each => each.HydroDependent && each.Participant == lse)
                );
                ids.Add(row, Columns.Participant, status.Participant);
                return status;
            };
        });

    public static Table Table(IEnumerable<LoadStatus> statuses) =>
        Files.Tables.Table.Of(
            "participant,kind,interties,hydro_dependent",
            statuses.OrderBy(each => each.Participant, StringComparer.Ordinal),
            each => [each.Participant, each.Kind, List(each.Interties), each.HydroDependent]
        );

    private static string List(string[] names) => string.Join('|', names.Order(StringComparer.Ordinal));

    /// <summary>Names with <c>|</c>, commas or semicolons between them. Spaces do too, where the whole is no name.</summary>
    private static string[] Listed(Row row, Column column, Names? known)
    {
        const StringSplitOptions Tidy = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;
        var names = new SortedSet<string>(StringComparer.Ordinal);
        foreach (
            var text in row.Raw(column)
                .Split(['|', ',', ';'], Tidy)
                .SelectMany(text => known?.TryFind(text, out _) == false ? text.Split(' ', Tidy) : [text])
        )
        {
            var name = text;
            if (known is null || known.TryFind(text, out name))
                names.Add(name);
            else
                row.Refuse(column, known.Unknown(text));
        }

        return [.. names];
    }
}
