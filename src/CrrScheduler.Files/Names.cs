using System.Diagnostics.CodeAnalysis;
using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Files;

/// <summary>Known names, found in any case. A near miss is never accepted, but gets a suggestion.</summary>
public sealed class Names
{
    private readonly string kind;
    private readonly HashSet<string> names;
    private readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> bySpan;

    /// <param name="kind">What a fault calls one of them, such as "location".</param>
    public Names(string kind, IEnumerable<string> names)
    {
        this.kind = kind;
        this.names = new HashSet<string>(names, StringComparer.OrdinalIgnoreCase);
        bySpan = this.names.GetAlternateLookup<ReadOnlySpan<char>>();
    }

    /// <summary>The name that a text stands for although it is spelled otherwise, or null.</summary>
    internal Func<string, string?>? Alias { get; init; }

    /// <summary>What to say of an unknown text in place of the nearest name, or null.</summary>
    internal Func<string, string?>? Hint { get; init; }

    public static Names Locations(NetworkModel model) =>
        new(
            "location",
            model.PNodes.Select(node => node.Name).Concat(model.Aggregates.Select(aggregate => aggregate.Name))
        );

    /// <param name="name">The name in its own spelling.</param>
    public bool TryFind(ReadOnlySpan<char> text, [NotNullWhen(true)] out string? name) =>
        bySpan.TryGetValue(text, out name) || (name = Alias?.Invoke(text.ToString())) is not null;

    /// <summary>The cause to give for a name that was not found.</summary>
    public string Unknown(string text) =>
        $"unknown {kind} {Quote(text)}"
        + (
            Hint?.Invoke(text) is { } hint ? $"; {hint}"
            : Nearest(text) is { } near ? $"; did you mean {near}?"
            : ""
        );

    /// <summary>The name that is fewest typing slips away, if any is close.</summary>
    public string? Nearest(string text)
    {
        string? nearest = null;
        var fewest = Math.Clamp(text.Length / 3, 1, 3) + 1;
        foreach (var name in names)
        {
            var slips = Slips(text, name, fewest);
            if (slips < fewest)
            {
                nearest = name;
                fewest = slips;
            }
        }

        return nearest;
    }

    /// <summary>A user's text as a fault shows it: short, and on one line.</summary>
    internal static string Quote(ReadOnlySpan<char> text)
    {
        const int Longest = 60;
        var shown = text.Length > Longest ? $"{text[..Longest]}..." : text.ToString();
        return $"'{Printable(shown)}'";
    }

    /// <summary>A list as a remark shows it: the first few, and how many more there are.</summary>
    public static string Some(IReadOnlyCollection<string> names)
    {
        const int Shown = 8;
        return string.Join(", ", names.Take(Shown))
            + (names.Count > Shown ? $" and {names.Count - Shown:N0} more" : "");
    }

    internal static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? '?' : letter));

    /// <summary>Letters added, dropped, changed or swapped between two texts, counted no further than a bound.</summary>
    private static int Slips(ReadOnlySpan<char> a, ReadOnlySpan<char> b, int bound)
    {
        if (bound <= 0 || Math.Abs(a.Length - b.Length) >= bound)
            return bound;
        while (!a.IsEmpty && !b.IsEmpty && Same(a[0], b[0]))
        {
            a = a[1..];
            b = b[1..];
        }

        if (a.IsEmpty || b.IsEmpty)
            return a.Length + b.Length;

        var rest = Slips(a[1..], b[1..], bound - 1);
        rest = Slips(a[1..], b, rest);
        rest = Slips(a, b[1..], rest);
        if (a.Length > 1 && b.Length > 1 && Same(a[0], b[1]) && Same(a[1], b[0]))
            rest = Slips(a[2..], b[2..], rest);
        return 1 + rest;
    }

    private static bool Same(char a, char b) => char.ToUpperInvariant(a) == char.ToUpperInvariant(b);
}
