using System.Runtime.CompilerServices;

namespace CrrScheduler.Files.Tables;

/// <summary>
/// Tells the titles, notes, units and totals around a table from its data. In doubt a row is data,
/// so that it is either read or refused, and never lost.
/// </summary>
internal sealed class NonDataRows(Header header)
{
    private static readonly HashSet<string> Totals = ["total", "totals", "subtotal", "grandtotal", "sum"];
    private static readonly HashSet<string> Units = ["", "mw", "mwh", "kw", "usd", "usdmw"];

    private readonly int titled = header.Titles.Count(title => title.Length > 0);

    public static bool SaysTotal(string cell) => !cell.Any(char.IsAsciiDigit) && Totals.Contains(Column.Key(cell));

    /// <summary>Sorting a sheet with its header puts data above the header.</summary>
    public bool IsDataAbove(CellReader row) =>
        FillsRequired(row)
        && header.Required.Any(position => row[position].ContainsAnyInRange('0', '9') && !row[position].Contains(' '))
        && row[0] is not ['#', ' ', ..];

    /// <param name="isFirst">No data has come yet.</param>
    /// <param name="isApart">A blank row lies between this one and the data before it.</param>
    public bool IsNotData(CellReader row, bool isFirst, bool isApart) =>
        RepeatsHeader(row)
        || (!(header.Required.Length > 1 && FillsRequired(row)) && IsUnitsTotalOrNote(row, isFirst, isApart));

    private bool IsUnitsTotalOrNote(CellReader row, bool isFirst, bool isApart)
    {
        var cells = row.ToArray().Where(cell => cell.Length > 0).ToArray();
        return (isFirst && cells.All(cell => Units.Contains(Column.Key(cell))))
            || (SaysTotal(cells[0]) && cells.Length > 1 && cells.Skip(1).All(NumberText.IsNumber))
            || cells[0] is ['#', ' ' or '#', ..] or ['`', '`', '`', ..] or "#"
            || IsNote(cells, isApart);
    }

    private bool IsNote(string[] cells, bool isApart)
    {
        var text = cells[0].Replace('\u00A0', ' ');
        var isProse =
            !char.IsDigit(text[0])
            && (text.Contains(' ', StringComparison.Ordinal) || (isApart && text.All(char.IsLetter)));
        return isProse
            && !IsRowInOneCell(text)
            && cells.Length switch
            {
                // With two columns, a lone cell is as likely a row that lacks the other.
                1 => isApart || titled > 2,
                2 => isApart && titled > 4 && !NumberText.IsNumber(cells[1]),
                _ => false,
            };
    }

    /// <summary>A row pasted with another separator lands in one cell.</summary>
    private bool IsRowInOneCell(string text)
    {
        var least = Math.Max(2, header.Required.Length);
        var parts = text.Split([',', ';', '\t', '|']);
        var words = text.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return (parts.Length >= Math.Max(least, titled - 1))
            || (
                words.Length >= least
                && words.Length <= titled
                && words.Any(NumberText.IsNumber)
                && !words[0].EndsWith(':')
            );
    }

    [MethodImpl(CellReader.Hot)]
    private bool FillsRequired(CellReader row)
    {
        foreach (var position in header.Required)
        {
            if (row[position].IsEmpty)
                return false;
        }

        return true;
    }

    private bool RepeatsHeader(CellReader row)
    {
        for (var position = 0; position < header.Width; position++)
        {
            if (!row[position].Equals(header.Titles[position], StringComparison.OrdinalIgnoreCase))
                return false;
        }

        return true;
    }
}
