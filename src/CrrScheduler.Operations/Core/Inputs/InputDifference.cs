using CrrScheduler.Files.Tables;

namespace CrrScheduler.Operations.Core.Inputs;

/// <summary>One value that differs between two versions of an input.</summary>
/// <param name="Kind">Such as <c>branch</c>, <c>outage</c> or <c>setting</c>.</param>
/// <param name="Change"><c>added</c>, <c>removed</c>, or the name of the value that changed.</param>
internal sealed record InputDifference(string Kind, string Name, string Change, string Before, string After)
{
    public const string Added = "added";
    public const string Removed = "removed";

    /// <summary>The change of something that has only one value, as a setting does.</summary>
    public const string Changed = "changed";

    /// <summary>What helps to read it: a branch's stations, or a setting's unit.</summary>
    public string? Note { get; init; }

    public static Table TableOf(IEnumerable<InputDifference> differences) =>
        Table.Of("kind,name,change,before,after,note", differences, each =>
            [each.Kind, each.Name, each.Change, each.Before, each.After, each.Note]
        );

    /// <summary>The first so many, a line each, and then a count of the rest.</summary>
    public static IEnumerable<string> Lines(IReadOnlyList<InputDifference> differences, int most) =>
        differences
            .Take(most)
            .Select(each => each.ToString())
            .Concat(differences.Count > most ? [$"and {differences.Count - most} more"] : []);

    public override string ToString() =>
        Change switch
        {
            Added => $"{Kind} {Name} added: {After}".TrimEnd(' ', ':'),
            Removed => $"{Kind} {Name} removed: {Before}".TrimEnd(' ', ':'),
            Changed => $"{Name}: {OrNone(Before)} → {OrNone(After)}",
            _ => $"{Kind} {Name}, {Change}: {OrNone(Before)} → {OrNone(After)}",
        };

    private static string OrNone(string value) => value.Length == 0 ? "none" : value;
}
