using System.Runtime.CompilerServices;

namespace CrrScheduler.Files.Tables;

/// <summary>Walks a sheet's rows. A cell is a slice of the text, so that millions of them cost no memory.</summary>
internal sealed class CellReader(Sheet sheet)
{
    /// <summary>For what runs on every cell: a command reads a file once, and would be done before the JIT warmed up.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private readonly string text = sheet.Text;
    private readonly char separator = sheet.Separator;
    private Cell[] cells = new Cell[16];
    private int at;
    private int nextLine = 1;

    public int Line { get; private set; }

    public int Count { get; private set; }

    /// <summary>How many cells are not blank.</summary>
    public int Filled { get; private set; }

    /// <summary>Why the row could not be split into cells, if it could not.</summary>
    public string? Damage { get; private set; }

    /// <summary>Trimmed, and blank where the row has no such cell.</summary>
    public ReadOnlySpan<char> this[int position]
    {
        [MethodImpl(Hot)]
        get
        {
            if ((uint)position >= (uint)Count)
                return default;
            var cell = cells[position];
            var span = text.AsSpan(cell.Start, cell.Length);
            return cell.IsQuoted && span.Contains('"') ? Unescaped(span) : span;
        }
    }

    /// <summary>Whether a workbook stored the cell as a number, which leaves no doubt about its decimal mark.</summary>
    public bool IsTyped(int position) => sheet.IsWorksheet && position < Count && !cells[position].IsQuoted;

    /// <summary>Whether the row is the text's last and no line end follows it.</summary>
    public bool IsUnfinished => at >= text.Length && text is not [.., '\n' or '\r'];

    [MethodImpl(Hot)]
    public bool Fills(int[] positions)
    {
        foreach (var position in positions)
        {
            if (this[position].IsEmpty)
                return false;
        }

        return true;
    }

    public string[] ToArray() => [.. Enumerable.Range(0, Count).Select(position => this[position].ToString())];

    [MethodImpl(Hot)]
    public bool Next()
    {
        if (at >= text.Length)
            return false;
        Line = nextLine++;
        Count = 0;
        Filled = 0;
        Damage = null;
        while (true)
        {
            ReadCell();
            if (at >= text.Length)
                return true;
            var end = text[at++];
            if (end == separator)
                continue;
            if (end == '\r' && at < text.Length && text[at] == '\n')
                at++;
            return true;
        }
    }

    [MethodImpl(Hot)]
    private void ReadCell()
    {
        while (at < text.Length && text[at] == ' ' && separator != ' ')
            at++;
        if (at < text.Length && text[at] == '"' && ReadQuoted())
            return;
        var start = at;
        at = EndOfCell(at);
        Add(start, at, isQuoted: false);
    }

    private bool ReadQuoted()
    {
        var close = text.IndexOf('"', at + 1);
        while (close >= 0 && close + 1 < text.Length && text[close + 1] == '"')
            close = text.IndexOf('"', close + 2);
        var end = close < 0 ? 0 : EndOfCell(close + 1);
        if (close < 0 || !text.AsSpan(close + 1, end - close - 1).IsWhiteSpace())
        {
            Damage = "a quote is not closed at the end of its cell";
            return false;
        }

        if (!sheet.IsWorksheet)
            nextLine += text.AsSpan(at, close - at).Count('\n');
        Add(at + 1, close, isQuoted: true);
        at = end;
        return true;
    }

    private int EndOfCell(int from) =>
        text.AsSpan(from).IndexOfAny(separator, '\n', '\r') is >= 0 and var length ? from + length : text.Length;

    [MethodImpl(Hot)]
    private void Add(int start, int end, bool isQuoted)
    {
        while (start < end && IsPadding(text[start]))
            start++;
        while (start < end && IsPadding(text[end - 1]))
            end--;
        if (Count == FileLimits.Columns)
        {
            if (end > start)
                Damage = $"the row has more than the limit of {FileLimits.Columns:N0} columns";
            return;
        }

        if (Count == cells.Length)
            Array.Resize(ref cells, 2 * Count);
        cells[Count++] = new Cell(start, end - start, isQuoted);
        if (end > start)
            Filled++;
    }

    private static string Unescaped(ReadOnlySpan<char> cell) =>
        cell.ToString().Replace("\"\"", "\"", StringComparison.Ordinal);

    // Text copied from a web page brings zero-width spaces, and joined files bring byte-order marks.
    private static bool IsPadding(char letter) =>
        letter is <= ' ' or > '~' && (char.IsWhiteSpace(letter) || letter is '\u200B' or '\uFEFF');

    private readonly record struct Cell(int Start, int Length, bool IsQuoted);
}
