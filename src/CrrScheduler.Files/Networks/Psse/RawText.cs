namespace CrrScheduler.Files.Networks.Psse;

/// <summary>Walks a RAW file: a case record, two lines of title, then sections, each ended by a 0.</summary>
internal sealed class RawText
{
    private readonly List<RawRecord> records = [];
    private readonly RawFaults faults;
    private readonly int lines;
    private int next;

    public RawText(string text, RawFaults faults)
    {
        this.faults = faults;
        var titles = 0;
        text = text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n');
        foreach (var range in text.AsSpan().Split('\n'))
        {
            if (range.Start.Value == text.Length)
                break;
            var content = text.AsSpan(range).Trim();
            if (++lines > FileLimits.Rows)
                throw faults.Last(null, $"has more than the limit of {FileLimits.Rows:N0} lines");
            if (content.StartsWith("@!"))
                continue;

            // Titles are free text, and may be blank.
            var record = new RawRecord(lines, content, faults);
            if (records.Count == 1 && titles < 2 && !IsBus(record))
                titles++;
            else if (content is not ([] or ['/', ..]))
                records.Add(record);
        }

        LacksTitle = titles < 2;
    }

    /// <summary>A bus stands where a title should.</summary>
    public bool LacksTitle { get; }

    /// <summary>The comment on the record that ended the last section, which usually names it and the next.</summary>
    public string Boundary { get; private set; } = "";

    /// <summary>The file has ended, or said with a Q that it has.</summary>
    public bool IsFinished => Peek() is null or { IsQuit: true };

    public RawRecord? Peek(int ahead = 0) => records.ElementAtOrDefault(next + ahead);

    public RawRecord Required(string what)
    {
        var record = Peek() ?? throw faults.Last($"line {Math.Max(lines, 1)}", $"the file ends before {what}");
        next++;
        return record;
    }

    /// <summary>
    /// The first line of each record; the caller takes its further lines with <see cref="Required"/>. A file that is cut off
    /// here is refused, since it would lose part of the grid.
    /// </summary>
    public IEnumerable<RawRecord> Section(string name)
    {
        while (Peek() is not { IsQuit: true })
        {
            var record = Required($"the end of the {name} data");
            if (record.Text(0) == "0")
            {
                Boundary = record.Comment;
                yield break;
            }

            yield return record;
        }

        Boundary = "";
    }

    /// <summary>Every line of a section after the transformers. Writers often leave the last ones out.</summary>
    public List<RawRecord> LaterSection(out bool isEnded)
    {
        var start = next;
        while (!IsFinished && !records[next].IsEnd)
            next++;
        var section = records[start..next];
        isEnded = Peek() is not null;
        Boundary = IsFinished ? "" : records[next++].Comment;
        return section;
    }

    private static bool IsBus(RawRecord record) =>
        record.Whole(0, 0) > 0 && record.IsQuoted(1) && !record.HasOpenQuote && record.Value(2) is not null;
}
