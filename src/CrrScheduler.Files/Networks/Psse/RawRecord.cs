using System.Globalization;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Networks.Psse;

/// <summary>A line of a RAW file, or a row of a RAWX file. Fields are counted from 0, and one that is left out has its default.</summary>
internal sealed class RawRecord
{
    private const int MostFields = 200;

    private readonly List<string> fields;
    private readonly RawFaults faults;
    private readonly string? table;
    private readonly ulong quoted;

    /// <summary>Fields are separated by a comma or by blanks, may be quoted, and end at a slash.</summary>
    public RawRecord(int line, ReadOnlySpan<char> text, RawFaults faults)
    {
        fields = [];
        Line = line;
        this.faults = faults;
        for (text = text.TrimStart(); !text.IsEmpty && text[0] != '/' && fields.Count < MostFields; )
        {
            var isQuoted = text[0] is '\'' or '"';
            var length = isQuoted ? QuotedLength(text) : text.IndexOfAny(", \t/");
            HasOpenQuote |= isQuoted && length < 0;
            quoted |= isQuoted && fields.Count < 64 ? 1UL << fields.Count : 0;
            var field = length < 0 ? text : text.Slice(isQuoted ? 1 : 0, length);
            fields.Add(field.Trim().ToString());
            text = length < 0 ? [] : text[(length + (isQuoted ? 2 : 0))..].TrimStart();
            text = text.StartsWith(',') ? text[1..].TrimStart() : text;
        }

        // A section's end is sometimes written without the slash.
        Comment =
            text.StartsWith('/') ? text.ToString()
            : IsEnd ? string.Join(' ', fields)
            : "";
    }

    /// <param name="row">The row's number in its table of a RAWX file.</param>
    public RawRecord(string table, int row, List<string> fields, RawFaults faults)
    {
        this.table = table;
        this.fields = fields;
        this.faults = faults;
        Line = row;
    }

    public int Line { get; }

    /// <summary>"line 12", or "acline row 3".</summary>
    public string Where => table is null ? $"line {Line}" : $"{table} row {Line}";

    public int Count => fields.Count;

    public string Comment { get; } = "";

    public bool HasOpenQuote { get; }

    /// <summary>Whether this is the 0 that ends a section, and not data that begins with a 0.</summary>
    public bool IsEnd => Text(0) == "0" && !IsQuoted(0) && !IsQuoted(1) && Value(1) is null;

    public bool IsQuit => Text(0) is "Q" or "q" && !IsQuoted(0);

    public bool IsQuoted(int field) => field < 64 && (quoted >> field & 1) == 1;

    public string Text(int field, string usual = "") =>
        field < fields.Count && fields[field].Length > 0 ? fields[field] : usual;

    /// <summary>Null for a field that is left out or is no number. Never a fault.</summary>
    public double? Value(int field) =>
        // Fortran writes 1.0D-3.
        double.TryParse(
            Text(field).Replace('D', 'E').Replace('d', 'E'),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out var value
        ) && double.IsFinite(value)
            ? value
            : null;

    /// <summary>For a field that changes no flow, such as an area. Never a fault.</summary>
    public int Whole(int field, int usual) => Value(field) is { } value && Math.Abs(value) < 1e9 ? (int)value : usual;

    /// <param name="usual">Null where the format gives the field no default.</param>
    public double Number(int field, string name, double? usual = null) =>
        Text(field).Length == 0
            ? usual ?? Refused($"{name} is missing, and has no default")
            : Value(field) ?? Refused($"expected a number for {name}, found {Names.Quote(Text(field))}");

    public double NotNegative(int field, string name, double usual) =>
        Number(field, name, usual) is var value and >= 0
            ? value
            : Refused($"expected {name} to be 0 or more, found {Text(field)}");

    public int Code(int field, string name, int usual, int least, int most)
    {
        var value = Number(field, name, usual);
        if (double.IsInteger(value) && value >= least && value <= most)
            return (int)value;
        Refuse($"expected {name} to be a whole number from {least} to {most}, found {Names.Quote(Text(field))}");
        return least;
    }

    public void Refuse(string cause) => faults.Add(Where, cause);

    /// <summary>Writers do not escape the quote in O'NEIL or JONES' TAP, so a quote closes only where a field can end.</summary>
    private static int QuotedLength(ReadOnlySpan<char> text)
    {
        var mark = text[0];
        text = text[1..];
        var close = text.IndexOf(mark);
        while (close >= 0 && !EndsField(text[(close + 1)..]) && text[(close + 1)..].IndexOf(mark) is >= 0 and var gap)
        {
            var between = text.Slice(close + 1, gap);
            var isInWord = between is [] or [>= 'A', ..];
            var isInName = !between.Contains(',') && text[(close + gap + 2)..].TrimStart() is [',', ..];
            if (!isInWord && !isInName)
                break;
            close += gap + 1;
        }

        return close;

        static bool EndsField(ReadOnlySpan<char> rest) => rest.TrimStart() is [] or [',' or '/', ..];
    }

    private double Refused(string cause)
    {
        Refuse(cause);
        return 1;
    }
}

/// <summary>The faults of one RAW or RAWX file.</summary>
internal sealed class RawFaults(string file)
{
    private readonly List<Fault> faults = [];

    /// <param name="where">Null for a fault of the whole file.</param>
    public void Add(string? where, string cause)
    {
        faults.Add(new Fault(where is null ? file : $"{file}, {where}", cause));
        if (faults.Count >= FileLimits.Faults)
            ThrowIfAny();
    }

    /// <summary>For a fault after which nothing more can be read.</summary>
    public BadInputException Last(string? where, string cause)
    {
        Add(where, cause);
        return new BadInputException(faults);
    }

    public void ThrowIfAny() => BadInputException.ThrowIfAny(faults);
}
