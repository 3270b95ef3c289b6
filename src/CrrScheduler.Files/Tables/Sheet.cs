using CrrScheduler.Market;

namespace CrrScheduler.Files.Tables;

/// <summary>
/// A table as separated text. A worksheet is turned into this too, so that all that follows is one code path:
/// its texts are quoted, and its numbers and dates stand bare.
/// </summary>
/// <param name="Name">What faults call it.</param>
internal sealed record Sheet(string Name, string Text, char Separator, bool IsWorksheet = false)
{
    /// <summary>The text was made from XML: a header, and then a line for each record.</summary>
    public bool IsXml { get; init; }

    /// <summary>Every way to split a text file, likeliest first. The header decides between them.</summary>
    public static IEnumerable<Sheet> Readings(InputFile file)
    {
        var text = file.Text();
        if (OasisXml.IsMarkup(text))
            return [OasisXml.Read(file.Name, text)];
        // Counting is quick, and reading that many rows first would take gigabytes.
        if (text.AsSpan().Count('\n') > FileLimits.Rows)
            throw new BadInputException(file.Name, $"has more than the limit of {FileLimits.Rows:N0} rows");
        var separators = text.AsSpan().TrimStart('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var told, ..]
            ? $"{told}"
            : ",;\t|";
        // Looking for a header is costly, and pointless under a separator that the text does not have.
        return separators
            .Where(separator => separator == separators[0] || text.Contains(separator))
            .Select(separator => new Sheet(file.Name, text, separator));
    }

    public string Place(int line) => $"{Name}, {LineName(line)}";

    public string LineName(int line) =>
        IsXml ? $"record {Math.Max(1, line - 1)}" : $"{(IsWorksheet ? "row" : "line")} {line}";
}
