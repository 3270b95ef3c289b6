namespace CrrScheduler.Files.Tables;

/// <summary>What makes equal values give equal bytes.</summary>
internal static class StableOutput
{
    public static IOrderedEnumerable<T> SortedBy<T>(this IEnumerable<T> items, Func<T, string?> key) =>
        items.OrderBy(key, StringComparer.Ordinal);

    public static IOrderedEnumerable<T> ThenSortedBy<T>(this IOrderedEnumerable<T> items, Func<T, string?> key) =>
        items.ThenBy(key, StringComparer.Ordinal);

    /// <summary>
    /// The same amount with the given decimals, or more where it needs them: 40, 40.0 and 40.000 are all 40.00.
    /// </summary>
    public static decimal WithDecimals(this decimal amount, byte decimals)
    {
        while (amount.Scale > decimals && decimal.Round(amount, amount.Scale - 1) is var shorter && shorter == amount)
            amount = shorter;
        return amount + new decimal(0, 0, 0, isNegative: false, decimals);
    }

    public static InputFile ToFile(this Table table, string name) => new(name, CsvFile.Write(table));
}
