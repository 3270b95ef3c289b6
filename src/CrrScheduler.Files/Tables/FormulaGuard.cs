namespace CrrScheduler.Files.Tables;

/// <summary>An apostrophe before text that a spreadsheet would run as a formula.</summary>
internal static class FormulaGuard
{
    public static string Add(string text) => NeedsGuard(text) ? $"'{text}" : text;

    public static ReadOnlySpan<char> Remove(ReadOnlySpan<char> text) =>
        text is ['\'', ..] && NeedsGuard(text) ? text[1..] : text;

    // Text that looks guarded already gets one more, so that removing one always gives the text back.
    private static bool NeedsGuard(ReadOnlySpan<char> text) =>
        text.TrimStart('\'').TrimStart()
            is ['=' or '+' or '-' or '@' or '\uFF1D' or '\uFF0B' or '\uFF0D' or '\uFF20', ..];
}
