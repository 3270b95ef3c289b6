using System.Runtime.CompilerServices;
using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Cases;
using NodaTime;

namespace CrrScheduler.Files.Tables;

/// <summary>
/// The row that a reader stands on; it changes as the reader moves. A getter that cannot read its cell notes a fault and
/// returns a default, so that one pass finds every fault. A blank cell is a fault: ask <see cref="Has"/> first where it is not.
/// </summary>
public sealed partial class Row
{
    private readonly HashSet<string> seen = [];
    private readonly TableReader table;
    private readonly Header header;
    private readonly CellReader cells;
    private readonly RegionalFormat format;
    private readonly string?[] lastText;
    private readonly (Names? Known, string? Name)[] lastName;
    private int faultyLine;

    internal Row(TableReader table, Header header, CellReader cells, RegionalFormat format)
    {
        this.table = table;
        this.header = header;
        this.cells = cells;
        this.format = format;
        lastText = new string?[header.Titles.Length];
        lastName = new (Names?, string?)[header.Titles.Length];
    }

    /// <summary>The line of a text file or the row of a worksheet, from 1.</summary>
    public int Line => cells.Line;

    /// <summary>Such as "bids.csv, line 12". It is made on each call: to keep many places, keep their lines.</summary>
    public string Place => table.Place(Line);

    /// <summary>No fault was noted in this row so far.</summary>
    public bool IsSound => faultyLine != Line;

    /// <summary>
    /// Added to the place of each fault until changed, where a line alone says too little: "2024-11-12, hour 5".
    /// </summary>
    public string? Label { get; set; }

    /// <summary>The file has the column, and the cell is not blank.</summary>
    public bool Has(Column column) => !Cell(column).IsEmpty;

    /// <summary>The cell as it stands, trimmed, and empty where it is blank. Never a fault.</summary>
    public string Raw(Column column) => Cell(column).ToString();

    /// <summary>An id or a name.</summary>
    [MethodImpl(CellReader.Hot)]
    public string Text(Column column)
    {
        var position = header.PositionOf(column);
        var cell = table.IsExact ? cells[position] : FormulaGuard.Remove(cells[position]);
        if (cell.IsEmpty)
            return Expected(column, "a value", "");

        // A bid's id comes again in each of its rows.
        if (lastText[position] is { } last && cell.SequenceEqual(last))
            return last;
        if (cell.Length > FileLimits.TextLength || cell.ContainsAnyInRange('\0', '\x1F'))
            return Expected(column, $"one line of at most {FileLimits.TextLength:N0} printable characters", "");
        if (
            cell is "#N/A" or "#REF!" or "#VALUE!" or "#NAME?" or "#DIV/0!"
            || (cells.IsTyped(position) && cell[0] == '#')
        )
            return Expected(column, "a value instead of a spreadsheet's error", "");
        if (lastText[position] is null)
            format.EvidenceColumns.Remove(position);
        return lastText[position] = cell.ToString();
    }

    /// <summary>One of the known names, in its own spelling. With none to check against, any text.</summary>
    [MethodImpl(CellReader.Hot)]
    public string Name(Column column, Names? known)
    {
        if (known is null)
            return Shared(Text(column));
        var position = header.PositionOf(column);
        if (
            position >= 0
            && lastName[position] is (var among, { } last)
            && among == known
            && cells[position].SequenceEqual(last)
        )
            return last;
        if (known.TryFind(cells[position], out var name))
        {
            lastName[position] = (known, name);
            return name;
        }

        var text = Text(column);
        if (text.Length > 0 && !known.TryFind(text, out name))
            Refuse(column, known.Unknown(text));
        return name ?? "";
    }

    /// <summary>An enum's value, in any case and spacing: <c>Long Term</c> or <c>long-term</c>.</summary>
    public T Keyword<T>(Column column)
        where T : struct, Enum =>
        Keywords<T>.TryRead(Cell(column), out var value) ? value : Expected(column, Keywords<T>.Expected, value);

    public TimeOfUse Tou(Column column) => Keyword<TimeOfUse>(column);

    /// <summary>From <see cref="Columns.Hedge"/>.</summary>
    public Hedge Hedge() => Has(Columns.Hedge) ? Keyword<Hedge>(Columns.Hedge) : Clearing.Cases.Hedge.Obligation;

    /// <summary>An empty cell is no.</summary>
    public bool YesOrNo(Column column) =>
        Raw(column).ToLowerInvariant() switch
        {
            "yes" or "y" or "true" or "1" => true,
            "no" or "n" or "false" or "0" or "" => false,
            _ => Expected(column, "yes or no", false),
        };

    public LocalDate Date(Column column) => Date(column, Cell(column));

    /// <param name="text">The part of the column's cell that is the date.</param>
    internal LocalDate Date(Column column, ReadOnlySpan<char> text)
    {
        var (monthFirst, dayFirst) = DateText.Read(text);
        if (monthFirst == dayFirst)
            return monthFirst ?? Expected(column, "a date such as 2027-03-31", default(LocalDate));
        if (format.Choose(monthFirst, dayFirst) is { } day)
            return day;
        Refuse(
            column,
            $"the file does not show whether the day or the month comes first in {Shown(column)}; write dates as 2027-03-31"
        );
        return default;
    }

    public void Refuse(Column column, string cause)
    {
        faultyLine = Line;
        table.Add($"{table.Place(Line, column)}{(Label is null ? "" : $" ({Label})")}", cause);
    }

    public void Refuse(string cause)
    {
        faultyLine = Line;
        table.Add(Label is null ? Place : $"{Place} ({Label})", cause);
    }

    /// <summary>Notes that the cell is not <paramref name="what"/>, and returns the stand-in.</summary>
    public T Expected<T>(Column column, string what, T standIn)
    {
        Refuse(column, $"expected {what}, found {(Has(column) ? Shown(column) : "an empty cell")}");
        return standIn;
    }

    private ReadOnlySpan<char> Cell(Column column) => cells[header.PositionOf(column)];

    private string Shown(Column column) => Names.Quote(Cell(column));

    /// <summary>A million rows name a few hundred locations, and a copy for each would keep the collector busy.</summary>
    private string Shared(string name)
    {
        if (seen.TryGetValue(name, out var first))
            return first;
        seen.Add(name);
        return name;
    }
}
