using System.Text.RegularExpressions;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Load;

/// <summary>Where a file has its load: in a column for each series, or in one column beside another that names the series.</summary>
/// <param name="Name">Null where each column is a series.</param>
internal sealed partial record LoadColumns(Column? Name, List<Column> Mw)
{
    private static readonly HashSet<string> CalendarKeys = ["weekday", "dayofweek", "tou", "year", "month"];

    /// <summary>Best first, for a file that has both a sink and a participant.</summary>
    private static readonly string[] NameKeys =
    [
        .. from name in (string[])
            [
                "series",
                "sink",
                "lap",
                "sublap",
                "apnode",
                "pnode",
                "node",
                "location",
                "loadzone",
                "zone",
                "tacarea",
                "area",
                "region",
                "resource",
                "",
            ]
        from ending in (string[])["", "name", "id"]
        select name + ending,
    ];

    public static LoadColumns Of(Header header, TableReader table)
    {
        var columns = table
            .OtherColumns.Where(column => MayBeLoad(column.Name) || IsSeriesWithSuchName(header, column))
            .ToList();
        table.ThrowIfFaulty();
        var layout = ByName(header, columns) ?? new LoadColumns(null, columns);
        BadInputException.ThrowIfAny(layout.Causes(header).Select(cause => new Fault(header.Sheet.Name, cause)));
        table.RemarkOnUnread(columns.Except([.. layout.Mw, layout.Name]).Select(column => column!.Name));
        return layout;
    }

    public static string SeriesOf(Column column) => InMw().Replace(column.Name, "");

    // Known by title alone: a column judged by its cells could be a series that is all error text.
    private static bool MayBeLoad(string title) =>
        !Column.IsNote(title)
        && !CalendarKeys.Contains(Column.Key(title).TrimEnd('s'))
        && !LoadHours.IsAboutTime(title)
        && !Units.IsTitle(title);

    /// <summary>A hub may be called HB. Its load is not all whole numbers that could be hours or flags.</summary>
    private static bool IsSeriesWithSuchName(Header header, Column column) =>
        (LoadHours.IsAboutTime(column.Name) || Units.IsTitle(column.Name))
        && header.CellsAt(header.PositionOf(column)).Take(50).ToList() is var cells
        && cells.TrueForAll(NumberText.IsNumber)
        && cells.Exists(cell =>
            DateText.Read(cell) == default && !(int.TryParse(cell, out var whole) && whole is >= 0 and <= 31)
        );

    /// <summary>One of the two titles must say what its column is, or a series beside a status would pass for this layout.</summary>
    private static LoadColumns? ByName(Header header, List<Column> columns)
    {
        var values = columns.FindAll(column => Quantity().IsMatch(Column.Key(column.Name)));
        var name = NameKeys
            .Select(key => columns.Find(column => Column.Key(column.Name) == key))
            .FirstOrDefault(column =>
                column is not null && (IsText(column) || (values.Count == 1 && columns.Count == 2))
            );
        if (name is null && values is [var only] && columns.Count == 2)
            name = columns.Find(column => column != only && IsText(column));
        if (name is null)
            return null;
        return values.Count == 1
            ? new(name, values)
            : new(name, columns.FindAll(column => column != name && !IsText(column)));

        bool IsText(Column column) =>
            header
                .CellsAt(header.PositionOf(column))
                .Take(50)
                .All(cell => !NumberText.IsNumber(cell) && cell[0] != '#');
    }

    private IEnumerable<string> Causes(Header header)
    {
        if (Mw.Count == 0)
            yield return "has no load; expected rows under date, hour, and a titled column of MW for each series";
        if (Name is not null && Mw.Count > 1)
            yield return $"the column {Names.Quote(Name.Name)} names the series, so one column must hold the load; call it mw";
        foreach (var column in Mw.Where(column => OtherUnit().IsMatch(column.Name)))
            yield return $"the column {Names.Quote(column.Name)} is not in MW; convert it";
        if (Name is not null || Mw.Count == 0)
            yield break;

        // A sentence over an empty column is a note. A name over one is a series whose load was lost.
        var unread = header.Unclaimed.Except(Mw.Select(header.PositionOf)).Select(at => header.Titles[at]);
        foreach (var title in unread.Where(title => title.Split(' ').Length <= 3 && MayBeLoad(title)))
            yield return $"the column {Names.Quote(title)} is empty; give its load, or remove it";
    }

    [GeneratedRegex("^(load|demand|value|quantity|actual|forecast|metered)*([mkg]wh?)?(?<=.)$")]
    private static partial Regex Quantity();

    [GeneratedRegex(@"(?<=\S) *[(\[]MWh?[)\]]$", RegexOptions.IgnoreCase)]
    private static partial Regex InMw();

    [GeneratedRegex(
        @"(?<![a-z])[kg]wh?[)\]]?$|([(\[]|\bin )[kg]wh?\b|(?-i:[a-z](K|k|G)W)h?$|(load|demand)[kg]wh?$|(kilo|giga)watt",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex OtherUnit();
}
