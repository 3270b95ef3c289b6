using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Holdings;

namespace CrrScheduler.Market.Ledger;

/// <summary>Each award answers an order that the market's rules allow, and is no more than that order.</summary>
internal static class OrderlyCheck
{
    /// <param name="awards">The CRRs of the clearing that <paramref name="issuance"/> names.</param>
    /// <param name="faultsOf">What the rules have against each order, by its id.</param>
    public static IEnumerable<Breach> Of(
        Issuance issuance,
        MarketCase cleared,
        IEnumerable<Crr> awards,
        Func<string, string?> faultsOf
    )
    {
        var orders = cleared
            .Nominations.Select(order => new Award(order.Id, AwardRole.Award, order.Source, order.Sink, order.Mw))
            .Concat(
                cleared.Bids.Select(order => new Award(order.Id, AwardRole.Award, order.Source, order.Sink, order.Mw))
            )
            .ToList();
        var inFull = issuance.Of(cleared, new ClearingResult(cleared.Kind, orders, [])).ToDictionary(crr => crr.Id);
        var orderIds = orders.ToDictionary(issuance.IdOf, order => order.Id);
        foreach (var crr in awards)
        {
            var id = crr.Hub is null ? crr.Id : crr.Id.Split('@')[0];
            if ((Fault(crr, inFull.GetValueOrDefault(id)) ?? faultsOf(orderIds[id])) is { } fault)
                yield return new Breach(LedgerCheck.Orderly, issuance.Market.ToString(), crr.Id, crr.Mw.Value, fault);
        }
    }

    private static string? Fault(Crr crr, Crr? whole) =>
        whole is null ? "no order asks for it"
        : crr.Mw > whole.Mw || crr.Mw <= Mw.Zero ? $"it is for {crr.Mw} MW, and its order for {whole.Mw}"
        : (
            crr.Hub is null
                ? crr with { Mw = whole.Mw } == whole
                : (crr.Holder, crr.Hub, crr.Source) == (whole.Holder, whole.Source, whole.Sink)
        )
            ? null
        : "its holder, path or kind is not its order's";
}
