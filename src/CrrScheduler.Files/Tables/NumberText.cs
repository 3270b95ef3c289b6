using System.Runtime.CompilerServices;

namespace CrrScheduler.Files.Tables;

/// <summary>What a number's spelling says about the decimal mark.</summary>
[Flags]
internal enum DecimalMarks
{
    None = 0,
    Point = 1,
    Comma = 2,

    /// <summary>As in 1.234 or 1,234: the mark may as well separate thousands.</summary>
    InDoubt = 4,
}

/// <summary>Turns a number as people write it into a plain one: <c>($1,234.50)</c> into <c>-1234.50</c>.</summary>
internal static class NumberText
{
    public const int LongestLength = 64;

    private const string Grouping = ".,' \u00A0\u202F\u2019";

    /// <summary>Whether the cell is a number, of whatever unit.</summary>
    public static bool IsNumber(string cell) => TryMarks(cell, out _);

    public static bool TryMarks(ReadOnlySpan<char> cell, out DecimalMarks marks)
    {
        Span<char> plain = stackalloc char[LongestLength];
        var unit =
            cell.Contains('$') ? "$"
            : cell.Contains('%') ? "%"
            : cell.ContainsAny('k', 'K') ? "kW"
            : "MW";
        return Simplify(cell, unit, plain, out marks) > 0;
    }

    /// <summary>The short way for nearly every cell: a few digits, perhaps with a minus sign and a decimal point.</summary>
    [MethodImpl(CellReader.Hot)]
    public static bool TryPlain(ReadOnlySpan<char> cell, out decimal value)
    {
        const int MostDigitsOfAnInt = 9;
        var isNegative = cell is ['-', ..];
        var digits = 0;
        var count = 0;
        var point = -1;
        value = default;
        foreach (var letter in isNegative ? cell[1..] : cell)
        {
            if (letter == '.' && point < 0)
                point = count;
            else if (char.IsAsciiDigit(letter) && ++count <= MostDigitsOfAnInt)
                digits = (digits * 10) + (letter - '0');
            else
                return false;
        }

        value = new decimal(digits, 0, 0, isNegative && digits > 0, (byte)(point < 0 ? 0 : count - point));
        return count > 0;
    }

    /// <summary>Writes the plain number, taking a mark in doubt as decimal. Returns its length, or 0 for no number.</summary>
    /// <param name="unit">What may stand before or after the digits.</param>
    public static int Simplify(ReadOnlySpan<char> cell, string unit, Span<char> plain, out DecimalMarks marks)
    {
        marks = DecimalMarks.None;
        if (cell.IsEmpty || cell.Length >= LongestLength)
            return 0;

        var length = 0;
        if (!char.IsAsciiDigit(cell[0]) || !char.IsAsciiDigit(cell[^1]))
        {
            cell = Unsigned(Without(unit, cell), out var isNegative);
            cell = Without(unit, cell);
            if (isNegative)
                plain[length++] = '-';
        }

        var exponent = cell.IndexOfAny('e', 'E') is >= 0 and var e ? cell[e..] : [];
        if (!exponent.IsEmpty && !AreDigits(exponent is [_, '+' or '-', ..] ? exponent[2..] : exponent[1..]))
            return 0;
        var whole = cell[..^exponent.Length];
        ReadOnlySpan<char> fraction = [];
        if (whole.LastIndexOfAny('.', ',') is >= 0 and var at)
        {
            var isDecimal = whole.IndexOf(whole[at]) == at;
            marks = (whole[at] == '.') == isDecimal ? DecimalMarks.Point : DecimalMarks.Comma;
            if (isDecimal)
            {
                fraction = whole[(at + 1)..];
                whole = whole[..at];
            }
        }

        var isPlain = AreDigits(whole);
        if (
            !(isPlain || IsGrouped(whole) || (whole.IsEmpty && !fraction.IsEmpty))
            || fraction.ContainsAnyExceptInRange('0', '9')
        )
            return 0;
        if (isPlain && whole.Length <= 3 && whole[0] != '0' && fraction.Length == 3 && exponent.IsEmpty)
            marks |= DecimalMarks.InDoubt;

        foreach (var digit in whole)
        {
            if (char.IsAsciiDigit(digit))
                plain[length++] = digit;
        }

        if (!fraction.IsEmpty)
            plain[length++] = '.';
        fraction.CopyTo(plain[length..]);
        exponent.CopyTo(plain[(length + fraction.Length)..]);
        return length + fraction.Length + exponent.Length;
    }

    private static ReadOnlySpan<char> Without(string unit, ReadOnlySpan<char> cell) =>
        cell.StartsWith(unit, StringComparison.OrdinalIgnoreCase) ? cell[unit.Length..].Trim()
        : cell.EndsWith(unit, StringComparison.OrdinalIgnoreCase) ? cell[..^unit.Length].Trim()
        : cell;

    private static ReadOnlySpan<char> Unsigned(ReadOnlySpan<char> cell, out bool isNegative)
    {
        var digits = cell switch
        {
            ['(', .., ')'] => cell[1..^1],
            ['-' or '\u2212' or '\u2013' or '+', ..] => cell[1..],
            [.., '-'] => cell[..^1],
            _ => cell,
        };
        isNegative = digits.Length < cell.Length && cell[0] != '+';
        return digits.Trim();
    }

    private static bool AreDigits(ReadOnlySpan<char> text) => !text.IsEmpty && !text.ContainsAnyExceptInRange('0', '9');

    /// <summary>One to three digits, then groups of exactly three after one and the same mark.</summary>
    private static bool IsGrouped(ReadOnlySpan<char> text)
    {
        var first = text.IndexOfAnyExceptInRange('0', '9');
        if (first is < 1 or > 3 || text[0] == '0' || !Grouping.Contains(text[first], StringComparison.Ordinal))
            return false;
        for (var rest = text[first..]; !rest.IsEmpty; rest = rest[4..])
        {
            if (rest.Length < 4 || rest[0] != text[first] || !AreDigits(rest[1..4]))
                return false;
        }

        return true;
    }
}
