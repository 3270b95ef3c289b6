namespace CrrScheduler.Clearing.Cases;

public static class FixedCrrIds
{
    /// <summary>The same CRRs, numbered by path and MW. A ledger's id names the holder and its order.</summary>
    public static IReadOnlyList<FixedCrr> Renumbered(this IEnumerable<FixedCrr> crrs) =>
        [
            .. crrs.OrderBy(crr => crr.Source, StringComparer.Ordinal)
                .ThenBy(crr => crr.Sink, StringComparer.Ordinal)
                .ThenBy(crr => (crr.Mw, crr.Hedge, crr.Year))
                .Select((crr, index) => crr with { Id = $"fixed-{index + 1:000000}" }),
        ];
}
