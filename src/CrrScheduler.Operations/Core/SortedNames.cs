using CrrScheduler.Files;

namespace CrrScheduler.Operations.Core;

internal static class SortedNames
{
    /// <summary>Each once and in order, for a sentence: the first few, and a count of the rest.</summary>
    public static string Of(IEnumerable<string> names) =>
        Names.Some([.. names.Distinct().Order(StringComparer.Ordinal)]);
}
