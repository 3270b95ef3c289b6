using System.Text.RegularExpressions;
using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Files.Networks;

/// <summary>A branch is <c>from_to_circuit</c>. People write its ends in either order, and know it by its stations.</summary>
public static partial class BranchNames
{
    /// <summary>The network's branches, each of which is also found with its ends swapped.</summary>
    public static Names Of(Network network) => Of(network, "branch", []);

    /// <summary>Such as "MIDWAY to VINCENT". Null for an interface, and for a branch whose buses have no names.</summary>
    public static string? StationsOf(this Network network, string? branch)
    {
        if (network.BusNames.Count == 0 || branch is null || Parts().Match(branch) is not { Success: true } parts)
            return null;
        var buses = parts.Groups["bus"].Captures.Select(bus => int.Parse(bus.ValueSpan, provider: null)).ToList();
        if (!buses.Exists(network.BusNames.ContainsKey))
            return null;
        var stations = buses.ConvertAll(bus => network.BusNames.GetValueOrDefault(bus) ?? $"bus {bus}");
        return parts.Groups["winding"].ValueSpan is [var winding]
            ? $"{stations[winding - '1']} winding of {string.Join(" / ", stations)}"
            : string.Join(" to ", stations);
    }

    /// <summary>The text with the stations in brackets after each branch that it names.</summary>
    public static string WithStations(this Network network, string text) =>
        network.BusNames.Count == 0
            ? text
            : InText()
                .Replace(text, name =>
                    network.Branches.Any(branch => branch.Name == name.Value)
                    && network.StationsOf(name.Value) is { } stations
                        ? $"{name.Value} ({stations})"
                        : name.Value
                );

    /// <param name="others">Further names that stand for themselves.</param>
    internal static Names Of(Network network, string kind, IEnumerable<string> others)
    {
        var exact = network.Branches.Select(branch => branch.Name).ToHashSet(StringComparer.OrdinalIgnoreCase);
        return new Names(kind, exact.Concat(others)) { Alias = Swapped, Hint = Between };

        // Where circuits are counted in each direction, the other direction's circuit 2 is another line.
        string? Swapped(string text) =>
            Ends(text) is var (from, to, circuit)
            && !(exact.Contains($"{from}_{to}_1") && exact.Contains($"{to}_{from}_1"))
            && exact.TryGetValue($"{to}_{from}_{circuit}", out var name)
                ? name
                : null;

        // The nearest spelling of a branch is a line somewhere else.
        string? Between(string text)
        {
            if (Ends(text) is not var (from, to, _))
                return null;
            var joining = exact.Where(name =>
                name.StartsWith($"{from}_{to}_", StringComparison.Ordinal)
                || name.StartsWith($"{to}_{from}_", StringComparison.Ordinal)
            );
            return joining.Order(StringComparer.Ordinal).ToList() is [_, ..] names
                ? $"buses {from} and {to} are joined by {Names.Some(names)}"
                : $"no branch joins buses {from} and {to}";
        }
    }

    /// <summary>Whether the text that found a branch runs against it.</summary>
    internal static bool IsSwapped(string text, string name) =>
        name.Length > 0 && Ends(text) is var (from, _, _) && Ends(name) is var (own, _, _) && from != own;

    private static (string From, string To, string Circuit)? Ends(string text) =>
        text.Split('_', 3) is [var from, var to, var circuit] && IsNumber(from) && IsNumber(to)
            ? (from, to, circuit)
            : null;

    private static bool IsNumber(string text) => text.Length is > 0 and < 11 && text.All(char.IsAsciiDigit);

    [GeneratedRegex(@"^(?:(?:(?<bus>[0-9]{1,9})_){3}[^_]+_W(?<winding>[123])|(?:(?<bus>[0-9]{1,9})_){2}[^_]+)$")]
    private static partial Regex Parts();

    [GeneratedRegex(@"(?<![\w@&*])[0-9]+_[0-9]+_[\w@&*]+")]
    private static partial Regex InText();
}
