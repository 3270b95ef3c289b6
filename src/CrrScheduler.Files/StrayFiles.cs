using System.Text.RegularExpressions;
using CrrScheduler.Market;

namespace CrrScheduler.Files;

/// <summary>
/// Judges the files of a folder that no reader asks for. A table that is absent has no rows, so one under a wrong name
/// would be lost without a word.
/// </summary>
public static partial class StrayFiles
{
    private static readonly string[] TableTypes = [".csv", ".xlsx", ".xls", ".xlsm", ".ods", ".tsv"];
    private static readonly string[] DocumentTypes = [".md", ".pdf", ".doc", ".docx", ".log", ".bak", ".png", ".py"];

    /// <summary>Refuses each near miss of a known name, and remarks on every other name that is not known.</summary>
    /// <param name="folder">What faults call the folder; empty for an upload.</param>
    /// <param name="present">The names of its files and folders.</param>
    /// <param name="known">The names that are read. A workbook may stand in for a CSV file.</param>
    public static IReadOnlyList<Fault> Check(
        string folder,
        IReadOnlyCollection<string> present,
        IReadOnlyCollection<string> known,
        FileRemarks? remarks
    )
    {
        var read = known.SelectMany(FileSet.Spellings).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var absent = known
            .Where(name => !FileSet.Spellings(name).Intersect(present, StringComparer.OrdinalIgnoreCase).Any())
            .ToList();
        var faults = new List<Fault>();
        foreach (var name in present.Where(name => !read.Contains(name)).Order(StringComparer.Ordinal))
        {
            var place = Names.Printable(Path.Combine(folder, name));
            if (Meant(name, known, absent) is { } meant)
                faults.Add(
                    new Fault(folder, $"unknown file {Names.Quote(name)}; did you mean {meant}? Rename or remove it")
                );
            else
                remarks?.Add($"{place} is not one of the files that are read, and was left out.");
        }

        return faults;
    }

    private static string? Meant(string name, IReadOnlyCollection<string> known, List<string> absent)
    {
        var type = Path.GetExtension(name).ToLowerInvariant();
        if (DocumentTypes.Contains(type))
            return null;

        // Beside the right file, bids2.csv and bids.txt are copies; contingency.csv is still a slip.
        var stem = StemOf(name);
        var isTable = TableTypes.Contains(type);
        var isCopy = !isTable || stem.Any(char.IsAsciiDigit);
        var stems = known.DistinctBy(StemOf).ToDictionary(StemOf);
        if (
            new Names("file", stems.Keys).Nearest(stem) is { } nearest
            && IsSlip(stem, nearest)
            && (!isCopy || absent.Contains(stems[nearest]))
        )
            return stems[nearest];

        // Such as "contingencies 2027.csv" or "old interface limits.csv".
        var words = Word().Matches(name.Split('.')[0]).Select(word => word.Value).ToList();
        var phrases = words.Zip(words.Skip(1), string.Concat).Concat(words).Select(StemOf);
        return
            isTable
            && phrases.Select(stems.GetValueOrDefault).FirstOrDefault(each => each is not null) is { } named
            && absent.Contains(named)
            ? named
            : null;
    }

    /// <summary>Two letters apart and with another first one, it is another word: voltages is no slip for outages.</summary>
    private static bool IsSlip(string stem, string known) =>
        stem.StartsWith(known[0])
        || (Math.Abs(stem.Length - known.Length) <= 1 && stem.EndsWith(known[1..], StringComparison.Ordinal));

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+")]
    private static partial Regex Word();

    /// <summary>The name up to its first dot, in the singular, without case and punctuation.</summary>
    private static string StemOf(string name) =>
        string.Concat(name.Split('.')[0].Where(char.IsLetterOrDigit).Select(char.ToLowerInvariant))
            .Replace("ies", "y", StringComparison.Ordinal)
            .TrimEnd('s');
}
