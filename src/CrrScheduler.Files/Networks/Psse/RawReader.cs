using System.Text.RegularExpressions;

namespace CrrScheduler.Files.Networks.Psse;

/// <summary>
/// Sorts a PSS/E RAW file of versions 29 to 35 into its sections. Headings are often wrong about the version, or silent, so
/// the records themselves decide wherever they can, then the comments between the sections, and only then the heading.
/// </summary>
internal sealed partial class RawReader
{
    private const int Oldest = 29;
    private const int Newest = 35;

    /// <summary>The version of a file that shows none.</summary>
    private const int Commonest = 33;

    /// <summary>The fields of a line with three ratings, when none is left out.</summary>
    private const int ThreeRatingFields = 24;

    private readonly RawText text;
    private readonly RawCase raw;
    private readonly int? stated;

    private RawReader(string name, string content)
    {
        var faults = new RawFaults(name);
        text = new RawText(content, faults);
        raw = new RawCase(faults) { Heading = text.Required("the case record") };
        stated = StatedVersion(raw.Heading);
        faults.ThrowIfAny();
    }

    public static bool Recognises(string content) => CaseRecord().IsMatch(content);

    public static RawCase Read(string name, string content) => new RawReader(name, content).Read();

    private static int? StatedVersion(RawRecord heading)
    {
        var version =
            heading.Number(2, "the RAW version", 0) is not 0 and var field ? field
            : VersionInComment().Match(heading.Comment) is { Success: true } said
                ? int.Parse(said.Groups[1].ValueSpan, provider: null)
            : (double?)null;
        if (version is < Oldest or >= Newest + 1)
            heading.Refuse(
                $"is RAW version {version}, and versions {Oldest} to {Newest} are read; export it as one of those, or as RAWX"
            );
        return (int?)version;
    }

    private static bool IsTransformer(RawRecord? record) =>
        record is not null && record.IsQuoted(3) && !record.IsQuoted(2);

    [GeneratedRegex(@"\A\s*(@!|[01][ \t,]+[0-9])")]
    private static partial Regex CaseRecord();

    [GeneratedRegex(@"(?:PSS.{0,4}E[- ]?|rawd)([23][0-9])(?![0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex VersionInComment();

    private RawCase Read()
    {
        if (text.LacksTitle)
            raw.Remarks.Add("The network file lacks one or both of the two title lines that follow its first line.");
        // From version 34 a section of solver settings may come first. Its records begin with a word.
        if (text.Peek()?.Text(0) is "0" or [>= 'A' and <= 'Z', _, ..])
            Skip("system-wide");

        raw.Buses = Checked("bus");
        if (raw.Buses is [var first, ..] && !first.IsQuoted(1) && (first.IsQuoted(8) || first.IsQuoted(9)))
            throw raw.Faults.Last(
                first.Where,
                $"this bus is laid out as before RAW version {Oldest}; export the case as a newer one"
            );

        var hasFixedShunts = ReadUpToLines();
        raw.Version = VersionOfLayout(hasFixedShunts, HasTwelveRatings());
        if (stated is not null && stated != raw.Version)
            raw.Remarks.Add(
                $"The network file says it is RAW version {stated}, but is laid out as version {raw.Version} and was read so."
            );

        if (HasSwitchingDevices())
            raw.SwitchingDevices = Checked("switching device");
        foreach (var record in text.Section("transformer"))
            raw.Transformers.Add(Transformer(record));
        RawLaterSections.Read(text, raw);
        return raw;
    }

    /// <summary>Version 31 put fixed shunts before the generators, so the fourth section is generators or lines.</summary>
    private bool ReadUpToLines()
    {
        List<RawRecord> loads = [.. text.Section("load")];
        List<RawRecord> third = [.. text.Section("fixed shunt or generator")];
        var fourth = Checked("generator or branch");
        var hasFixedShunts =
            fourth is [var generator, ..] && generator.IsQuoted(1) ? true
            : fourth is [var line, ..] && line.IsQuoted(2) ? false
            : Says("END OF GENERATOR") ? true
            : Says("END OF BRANCH") || Says("END OF NON-TRANSFORMER") ? false
            : stated is { } version ? version > 30
            : !raw.Buses.TrueForAll(bus =>
                bus.Count == 11
                && bus.Text(8).Contains('.', StringComparison.Ordinal)
                && !bus.Text(10).Contains('.', StringComparison.Ordinal)
            );
        raw.ReadInjectionTables = () => (loads, hasFixedShunts ? fourth : third);
        raw.Lines = hasFixedShunts ? Checked("branch") : fourth;

        // Before version 28 a line had a ratio and an angle before its status, which would now be read from a shunt.
        if (
            !hasFixedShunts
            && raw.Lines.TrueForAll(line => line.Value(13) == 0)
            && raw.Lines.Find(line => line.Value(15) == 1) is { } old
        )
            throw raw.Faults.Last(
                old.Where,
                $"this branch is laid out as before RAW version {Oldest}; export the case as a newer one"
            );
        return hasFixedShunts;
    }

    /// <summary>A line's seventh field is its name or its first rating. Null where no line shows which.</summary>
    private bool? HasTwelveRatings()
    {
        var named = raw.Lines.Find(line =>
            line.IsQuoted(6) || (line.Value(6) is null && line.Text(ThreeRatingFields).Length > 0)
        );
        var rated = raw.Lines.Find(line =>
            !line.IsQuoted(6) && line.Value(6) is not null && (line.Count < ThreeRatingFields || line.Value(13) == 1)
        );
        if (named is not null && rated is not null)
            throw raw.Faults.Last(
                rated.Where,
                $"this branch is laid out as in RAW version 33, but the one in {named.Where} as in version 34"
            );
        return named is null && rated is null ? null : named is not null;
    }

    private int VersionOfLayout(bool hasFixedShunts, bool? hasTwelveRatings)
    {
        var version = stated ?? Commonest;
        return hasTwelveRatings == true ? Math.Max(version, 34)
            : !hasFixedShunts ? Math.Min(version, 30)
            : version <= 30 || (hasTwelveRatings == false && version > 33) ? 33
            : version;
    }

    private bool HasSwitchingDevices()
    {
        if (text.Peek() is not { } record)
            return false;
        if (record.IsQuoted(2) || IsTransformer(record))
            return record.IsQuoted(2);
        if (
            record.IsEnd
            && (
                IsTransformer(text.Peek(1))
                || record.Comment.Contains("END OF SYSTEM SWITCHING", StringComparison.OrdinalIgnoreCase)
            )
        )
            return true;
        return Says("SWITCHING") || (raw.HasTwelveRatings && !Says("BEGIN TRANSFORMER"));
    }

    private RawRecord[] Transformer(RawRecord first)
    {
        var windings = first.Number(2, "K", 0) != 0 ? 3 : 2;
        var name =
            $"{string.Join('_', Enumerable.Range(0, windings).Select(field => first.Text(field)))}_{first.Text(3, "1")}";
        return
        [
            Check(first),
            text.Required($"the impedances of transformer {name}"),
            .. Enumerable.Range(0, windings).Select(_ => text.Required($"the windings of transformer {name}")),
        ];
    }

    private bool Says(string words) => text.Boundary.Contains(words, StringComparison.OrdinalIgnoreCase);

    private void Skip(string section) => _ = text.Section(section).Count();

    private List<RawRecord> Checked(string section) => [.. text.Section(section).Select(Check)];

    private static RawRecord Check(RawRecord record)
    {
        if (record.HasOpenQuote)
            record.Refuse("a quotation mark is never closed");
        return record;
    }
}
