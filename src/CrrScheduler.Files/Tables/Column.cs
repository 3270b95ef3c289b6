namespace CrrScheduler.Files.Tables;

/// <summary>A column to read. Its names match in any case and spacing: <c>hour ending</c> finds <c>Hour_Ending</c>.</summary>
public sealed class Column(string name, params string[] otherNames)
{
    public string Name { get; } = name;

    /// <summary>Whether the header must have it. Whether a cell may be blank is up to the code that reads the row.</summary>
    public bool IsRequired { get; private init; } = true;

    internal string[] Keys { get; } = [.. otherNames.Prepend(name).Select(Key)];

    /// <summary>Set on a column that was found in a file instead of declared.</summary>
    internal int? Position { get; init; }

    public static Column Optional(string name, params string[] otherNames) =>
        new(name, otherNames) { IsRequired = false };

    /// <summary>The same column, for a file that may leave it out.</summary>
    public Column AsOptional() => Optional(Name, Keys[1..]);

    public override string ToString() => Name;

    /// <summary>What is left of a name or keyword without its case, spaces and punctuation.</summary>
    internal static string Key(string text) =>
        string.Concat(text.Where(char.IsLetterOrDigit).Select(char.ToLowerInvariant));
}
