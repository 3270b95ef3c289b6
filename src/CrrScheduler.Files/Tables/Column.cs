namespace CrrScheduler.Files.Tables;

/// <summary>A column to read. Its names match in any case and spacing: <c>hour ending</c> finds <c>Hour_Ending</c>.</summary>
public sealed class Column(string name, params string[] otherNames)
{
    public string Name { get; } = name;

    /// <summary>Whether the header must have it. Whether a cell may be blank is up to the code that reads the row.</summary>
    public bool IsRequired { get; internal init; } = true;

    internal string[] Keys { get; } = [.. otherNames.Prepend(name).Select(Key)];

    /// <summary>Set on a column that was found in a file instead of declared.</summary>
    internal int? Position { get; init; }

    /// <summary>Where the file lacks this column, another with one of these words in its title is refused as a near miss.</summary>
    internal string[] TellingWords { get; init; } = [];

    /// <summary>Whether a cell is a word that only this column has, by which it can be found under any title.</summary>
    internal Func<string, bool>? IsOwnWord { get; init; }

    /// <summary>Its numbers are for a CRR's whole term, so a unit of MWh would be a mistake.</summary>
    internal bool IsForWholeTerm { get; init; }

    public static Column Optional(string name, params string[] otherNames) =>
        new(name, otherNames) { IsRequired = false };

    /// <summary>The same column, for a file that may leave it out.</summary>
    public Column AsOptional() => Optional(Name, Keys[1..]);

    public override string ToString() => Name;

    /// <summary>Whether a title is that of a column which people keep for themselves.</summary>
    internal static bool IsNote(string title) => Key(title).TrimEnd('s') is "note" or "remark" or "comment";

    /// <summary>What is left of a name or keyword without its case, spaces and punctuation.</summary>
    internal static string Key(string text) =>
        string.Concat(text.Where(char.IsLetterOrDigit).Select(char.ToLowerInvariant));
}
