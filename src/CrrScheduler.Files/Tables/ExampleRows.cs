namespace CrrScheduler.Files.Tables;

/// <summary>
/// A template's rows show how to fill it in, and a note marks them. The table reader never takes a row with that note: it
/// passes over one that still has a placeholder such as SOURCE_NAME, and refuses one that someone may have made their own.
/// </summary>
public static class ExampleRows
{
    internal const string Note = "EXAMPLE ROW: delete it before you upload";

    /// <summary>The table with a last column that marks each row as an example.</summary>
    public static Table AsExample(this Table table) =>
        new([.. table.Columns, "note"], table.Rows.Select(object?[] (row) => [.. row, Note]));

    internal static bool IsPlaceholder(string cell) => cell.EndsWith("_NAME", StringComparison.Ordinal);
}
