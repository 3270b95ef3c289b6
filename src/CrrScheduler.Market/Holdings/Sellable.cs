using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;

namespace CrrScheduler.Market.Holdings;

/// <summary>What a holder can offer in an auction.</summary>
public static class Sellable
{
    /// <summary>
    /// By path, the MW that the holder has on every day of the term, net of the reverse path and so of what it has sold,
    /// traded or lost to migration. Options are left out: a sale is an obligation, which would not cancel one.
    /// </summary>
    public static IReadOnlyDictionary<(string Source, string Sink), Mw> Of(
        string holder,
        IEnumerable<Crr> holdings,
        Term term,
        TimeOfUse tou
    )
    {
        var held = holdings.Where(crr =>
            crr.Holder == holder && crr.Tou == tou && crr.Hedge == Hedge.Obligation && !crr.IsExistingRight
        );
        var sellable = new Dictionary<(string Source, string Sink), Mw>();
        foreach (var (source, sink, net, _) in DailyNet.ByPath(held, term))
        {
            if (net.Least > Mw.Zero)
                sellable[(source, sink)] = net.Least;
            if (net.Most < Mw.Zero)
                sellable[(sink, source)] = -net.Most;
        }

        return sellable;
    }
}
