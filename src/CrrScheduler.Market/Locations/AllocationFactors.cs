namespace CrrScheduler.Market.Locations;

/// <summary>How an aggregate spreads over its nodes, judged by their past load or generation.</summary>
public static class AllocationFactors
{
    private const int Decimals = 8;

    /// <summary>
    /// Each node's share of the energy. A node that on balance ran the other way, as storage does, gets 0. The largest takes up
    /// the rounding, so that the factors sum to exactly 1.
    /// </summary>
    /// <returns>Null where no node has any energy.</returns>
    public static decimal[]? Of(IReadOnlyList<decimal> energy)
    {
        var total = energy.Sum(mwh => Math.Max(mwh, 0));
        if (total == 0)
            return null;
        decimal[] factors = [.. energy.Select(mwh => decimal.Round(Math.Max(mwh, 0) / total, Decimals))];
        factors[Array.IndexOf(factors, factors.Max())] += 1 - factors.Sum();
        return factors;
    }
}
