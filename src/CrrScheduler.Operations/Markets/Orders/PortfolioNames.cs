namespace CrrScheduler.Operations.Markets.Orders;

/// <summary>Names are told apart by case, which is easily missed: <c>Main</c> does not replace <c>main</c>.</summary>
internal static class PortfolioNames
{
    /// <summary>A warning for each set of these names that differ only in case.</summary>
    public static List<string> Warnings(IEnumerable<string> names) =>
        [
            .. from alike in names
                .Distinct()
                .Order(StringComparer.Ordinal)
                .GroupBy(name => name, StringComparer.OrdinalIgnoreCase)
            where alike.Count() > 1
            select $"The portfolios {string.Join(" and ", alike.Select(name => $"'{name}'"))} differ only in case. "
                + "One does not replace another: each that is submitted will clear.",
        ];

    /// <summary>The warning that a portfolio of this name earns beside those that are submitted, if any.</summary>
    public static List<string> Warnings(string name, IEnumerable<Portfolio> others) =>
        Warnings(
            others
                .Where(each =>
                    each.State == PortfolioState.Submitted && each.Name.Equals(name, StringComparison.OrdinalIgnoreCase)
                )
                .Select(each => each.Name)
                .Append(name)
        );
}
