using System.Text.RegularExpressions;

namespace CrrScheduler.Operations.Store;

/// <summary>Keeps a user's search as text in a LIKE.</summary>
internal static partial class LikePattern
{
    public const string Escape = @"\";

    public static string Containing(string text) => $"%{Wildcards().Replace(text, Escape + "$0")}%";

    [GeneratedRegex(@"[%_\\]")]
    private static partial Regex Wildcards();
}
