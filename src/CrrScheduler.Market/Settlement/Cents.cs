namespace CrrScheduler.Market.Settlement;

public static class Cents
{
    /// <summary>Half a cent goes away from zero, so that a path and its reverse cancel. Always two decimals.</summary>
    public static decimal Round(decimal dollars) =>
        decimal.Round(dollars, 2, MidpointRounding.AwayFromZero) is not 0 and var rounded ? rounded + 0.00m : 0.00m;

    /// <summary>Whole cents in proportion to the weights, which add up to exactly the amount.</summary>
    public static decimal[] Split(decimal amount, IReadOnlyList<decimal> weights)
    {
        var parts = new decimal[weights.Count];
        var whole = weights.Sum();
        var passed = 0m;
        var given = 0m;
        for (var at = 0; at < parts.Length && whole != 0; at++)
        {
            passed += weights[at];
            parts[at] = Round(amount * (passed / whole)) - given;
            given += parts[at];
        }

        return parts;
    }
}
