using System.Runtime.CompilerServices;
using System.Text.RegularExpressions;

namespace CrrScheduler.Files.Tables;

internal enum RowKind
{
    Data,
    Header,
    Units,
    Total,
    Note,
}

/// <summary>
/// Tells the titles, notes, units and totals around a table from its data. In doubt a row is data,
/// so that it is either read or refused, and never lost.
/// </summary>
internal sealed partial class NonDataRows(Header header)
{
    private readonly int titled = header.Titles.Count(title => title.Length > 0);

    /// <summary>Such as "Total", "Subtotal on-peak" or "B1 Total".</summary>
    public static bool SaysTotal(string cell) => Total().IsMatch(cell);

    /// <summary>Sorting a sheet with its header puts data above the header.</summary>
    public bool IsDataAbove(CellReader row) =>
        row.Fills(header.Required)
        && header.Required.Any(position => row[position].ContainsAnyInRange('0', '9') && !row[position].Contains(' '))
        && row[0] is not ['#', ' ', ..];

    /// <param name="isFirst">No data has come yet.</param>
    /// <param name="isApart">A blank row lies between this one and the data before it.</param>
    public RowKind KindOf(CellReader row, bool isFirst, bool isApart)
    {
        if (RepeatsHeader(row))
            return RowKind.Header;
        if (header.Required.Length > 1 && row.Fills(header.Required) && !HasDash(row))
            return RowKind.Data;
        // A file of thousands of series has one required column, and nearly all its rows start with a date.
        if (header.Required is [var only] && row[only] is [>= '0' and <= '9', ..] && row[0] is not ['#', ..])
            return RowKind.Data;

        var cells = row.ToArray().Where(cell => cell.Length > 0).ToArray();
        var blanks = header.Required.Count(position => row[position] is [] or ['-' or '\u2013' or '\u2014']);
        return isFirst && cells.All(Units.IsUnit) && (blanks > 0 || header.Required.Length == 1) ? RowKind.Units
            : IsTotal(cells, blanks) ? RowKind.Total
            : header.Required.Length > 1 && row.Fills(header.Required) ? RowKind.Data
            : cells[0] is ['#', ' ' or '#', ..] or ['`', '`', '`', ..] or "#" || IsNote(cells, isApart) ? RowKind.Note
            : RowKind.Data;
    }

    private static bool IsWord(string cell) => cell.Any(char.IsLetter);

    [GeneratedRegex(@"\b((sub|grand)[ -]?)?totals?\b|^\W*sum\b", RegexOptions.IgnoreCase)]
    private static partial Regex Total();

    /// <summary>An order may be called Total, so the row must also lack what an order has.</summary>
    /// <param name="blanks">How many required cells it lacks.</param>
    private bool IsTotal(string[] cells, int blanks)
    {
        var numbers = cells.Count(NumberText.IsNumber);
        var words = cells.Count(cell => IsWord(cell) && !NumberText.IsNumber(cell));
        return cells.Any(SaysTotal)
            && (blanks > 2 || (numbers > 0 && words == 1 && (blanks > 0 || header.Required.Length == 1)));
    }

    [MethodImpl(CellReader.Hot)]
    private bool HasDash(CellReader row)
    {
        foreach (var position in header.Required)
        {
            if (row[position] is ['-' or '\u2013' or '\u2014'])
                return true;
        }

        return false;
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
