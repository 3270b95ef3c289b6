namespace CrrScheduler.Files.Tables;

/// <summary>Refuses a row whose key an earlier row of the table had.</summary>
public sealed class Unique<TKey>(TableReader table, IEqualityComparer<TKey>? comparer = null)
    where TKey : notnull
{
    private readonly Dictionary<TKey, int> lines = new(comparer);

    /// <summary>Whether the row is sound and the first with its key.</summary>
    /// <param name="column">The cell that the fault points at.</param>
    public bool Add(Row row, Column column, TKey key)
    {
        if (row.IsSound && !lines.TryAdd(key, row.Line))
            row.Refuse(
                column,
                $"{Names.Quote(row.Raw(column))} is listed twice, here and in {table.LineName(lines[key])}"
            );
        return row.IsSound;
    }
}
