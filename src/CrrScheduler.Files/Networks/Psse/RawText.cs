using System.Text.RegularExpressions;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Networks.Psse;

/// <summary>Walks a RAW file: a case record, two lines of title, then sections in a fixed order, each ended by a 0.</summary>
internal sealed partial class RawText(InputFile file)
{
    private readonly string text = file.Text();
    private int position;
    private int line;
    private bool isFinished;
    private RawRecord? putBack;

    public List<Fault> Faults { get; } = [];

    /// <summary>The comment on the record that ended the last section, which usually names the next.</summary>
    public string Boundary { get; private set; } = "";

    public static bool Recognises(InputFile file) =>
        Path.GetExtension(file.Name).Equals(".raw", StringComparison.OrdinalIgnoreCase)
        || CaseRecord().IsMatch(file.Text());

    public RawRecord Heading()
    {
        var heading = Required("the case record");
        // Titles are free text, and may be blank.
        for (var titles = 0; titles < 2 && NextLine(out var title); )
            titles += title.StartsWith("@!") ? 0 : 1;

        // From version 34 a section of solver settings may come first. Its records begin with a word.
        putBack = Next();
        if (putBack?.Text(0) is "0" or [>= 'A' and <= 'Z', _, ..])
            Skip("system-wide");
        return heading;
    }

    /// <summary>The first line of each record. The caller takes a record's further lines with <see cref="Required"/>.</summary>
    /// <param name="mustEnd">A file cut off in this section would lose part of the grid without a word.</param>
    public IEnumerable<RawRecord> Section(string name, bool mustEnd = true)
    {
        while (!isFinished)
        {
            if ((mustEnd ? Required($"the end of the {name} data") : Next()) is not { } record)
                yield break;
            isFinished = record.Text(0) is "Q" or "q";
            Boundary = record.Comment;
            if (isFinished || (record.Text(0) == "0" && (mustEnd || record.Count == 1)))
                yield break;
            yield return record;
        }
    }

    /// <returns>How many lines the section had.</returns>
    public int Skip(string name, bool mustEnd = true) => Section(name, mustEnd).Count();

    public RawRecord Required(string what) =>
        Next()
        ?? throw new BadInputException([
            .. Faults,
            new Fault($"{file.Name}, line {Math.Max(line, 1)}", $"the file ends before {what}"),
        ]);

    private RawRecord? Next()
    {
        var record = putBack;
        putBack = null;
        while (record is null && NextLine(out var content))
        {
            if (content is not ([] or ['@', '!', ..] or ['/', ..]))
                record = new RawRecord(file.Name, line, content, Faults);
        }

        return record;
    }

    private bool NextLine(out ReadOnlySpan<char> content)
    {
        var rest = text.AsSpan(position);
        var length = rest.IndexOfAny('\r', '\n') is var end and >= 0 ? end : rest.Length;
        content = rest[..length].Trim();
        position += rest[length..] switch
        {
            ['\r', '\n', ..] => length + 2,
            [] => length,
            _ => length + 1,
        };
        line += rest.IsEmpty ? 0 : 1;
        return !rest.IsEmpty;
    }

    [GeneratedRegex(@"\A\s*(@!|[01][ \t,]+[0-9])")]
    private static partial Regex CaseRecord();
}
