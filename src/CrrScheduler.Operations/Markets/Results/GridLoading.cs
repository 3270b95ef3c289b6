using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;

namespace CrrScheduler.Operations.Markets.Results;

internal static class GridLoading
{
    /// <summary>
    /// Whether two sets of fixed CRRs load every grid alike. Trades and migrations change holders, not loading.
    /// </summary>
    public static bool Same(IEnumerable<FixedCrr> before, IEnumerable<FixedCrr> after) =>
        before
            .Concat(after.Select(crr => crr with { Mw = -crr.Mw }))
            .Select(crr =>
                crr.Hedge == Hedge.Obligation && string.CompareOrdinal(crr.Source, crr.Sink) > 0
                    ? crr with
                    {
                        Source = crr.Sink,
                        Sink = crr.Source,
                        Mw = -crr.Mw,
                    }
                    : crr
            )
            .GroupBy(crr => (crr.Source, crr.Sink, crr.Hedge, crr.Year))
            .All(path => path.Sum(crr => crr.Mw) == Mw.Zero);
}
