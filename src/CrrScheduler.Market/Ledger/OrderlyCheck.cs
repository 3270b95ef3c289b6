using CrrScheduler.Calendar;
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
                yield return new Breach(
                    LedgerCheck.Orderly,
                    issuance.Market.ToString(),
                    crr.Id,
                    Math.Abs(crr.Mw.Value),
                    fault
                );
        }
    }

    /// <summary>Each CRR has hours that the calendar defines, or it would never be paid and load no market's grid.</summary>
    public static IEnumerable<Breach> OfHours(string cause, IEnumerable<Crr> crrs, TimesOfUse timesOfUse) =>
        from crr in crrs
        where !timesOfUse.Hours.Contains(crr.Hours)
        select new Breach(
            LedgerCheck.Orderly,
            cause,
            crr.Id,
            Math.Abs(crr.Mw.Value),
            $"the calendar does not define its {crr.Tou.InWords()} hours"
        );

    /// <summary>The sale of an option is below 0.</summary>
    private static bool IsPartOf(Mw part, Mw whole) =>
        whole < Mw.Zero ? part < Mw.Zero && part >= whole : part > Mw.Zero && part <= whole;

    private static string? Fault(Crr crr, Crr? whole) =>
        whole is null ? "no order asks for it"
        : !IsPartOf(crr.Mw, whole.Mw) ? $"it is for {crr.Mw} MW, and its order for {whole.Mw}"
        : (
            crr.Hub is null
                ? crr with { Mw = whole.Mw } == whole
                : (crr.Holder, crr.Hub, crr.Source) == (whole.Holder, whole.Source, whole.Sink)
        )
            ? null
        : "its holder, path or kind is not its order's";
}
