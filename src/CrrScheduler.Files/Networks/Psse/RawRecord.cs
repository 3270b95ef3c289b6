using System.Globalization;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Networks.Psse;

/// <summary>One line of a RAW file. Fields are counted from 0, and one that is left out has its default.</summary>
internal sealed class RawRecord
{
    private const int MostFields = 200;

    private readonly List<string> fields = [];
    private readonly string file;
    private readonly List<Fault> faults;

    /// <summary>Fields are separated by a comma or by blanks, may be quoted, and end at a slash.</summary>
    public RawRecord(string file, int line, ReadOnlySpan<char> text, List<Fault> faults)
    {
        this.file = file;
        Line = line;
        this.faults = faults;
        for (text = text.TrimStart(); !text.IsEmpty && text[0] != '/' && fields.Count < MostFields; )
        {
            var quoted = text[0] is '\'' or '"';
            var length = quoted ? text[1..].IndexOf(text[0]) : text.IndexOfAny(", \t/");
            if (quoted && length < 0)
                Refuse("a quotation mark is never closed");
            var field = length < 0 ? text : text.Slice(quoted ? 1 : 0, length);
            fields.Add(field.Trim().ToString());
            text = length < 0 ? [] : text[(length + (quoted ? 2 : 0))..].TrimStart();
            text = text.StartsWith(',') ? text[1..].TrimStart() : text;
        }

        Comment = text.StartsWith('/') ? text.ToString() : "";
    }

    public int Line { get; }

    public int Count => fields.Count;

    public string Comment { get; }

    public string Text(int field, string usual = "") =>
        field < fields.Count && fields[field].Length > 0 ? fields[field] : usual;

    /// <param name="usual">Null where the format gives the field no default.</param>
    public double Number(int field, string name, double? usual = null)
    {
        if (Text(field).Length == 0)
            return usual ?? Refused($"{name} is missing, and has no default");
        // Fortran writes 1.0D-3.
        return
            double.TryParse(
                Text(field).Replace('D', 'E').Replace('d', 'E'),
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out var value
            ) && double.IsFinite(value)
            ? value
            : Refused($"expected a number for {name}, found {Names.Quote(Text(field))}");
    }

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

    public void Refuse(string cause)
    {
        faults.Add(new Fault($"{file}, line {Line}", cause));
        if (faults.Count >= FileLimits.Faults)
            throw new BadInputException(faults);
    }

    private double Refused(string cause)
    {
        Refuse(cause);
        return 1;
    }
}
