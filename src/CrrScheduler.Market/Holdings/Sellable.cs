using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;

namespace CrrScheduler.Market.Holdings;

/// <summary>What a holder can offer in an auction, or trade.</summary>
public static class Sellable
{
    /// <summary>Its obligations, in a market whose times of use never change.</summary>
    public static IReadOnlyDictionary<(string Source, string Sink), Mw> Of(
        string holder,
        IEnumerable<Crr> holdings,
        Term term,
        TimeOfUse tou
    ) => Of(holder, holdings, new TermHours(term, tou), Hedge.Obligation);

    /// <summary>
    /// By path, the MW that the holder has in every one of the hours, net of what it has sold, traded or lost to migration.
    /// Only obligations net against the reverse path.
    /// </summary>
    public static IReadOnlyDictionary<(string Source, string Sink), Mw> Of(
        string holder,
        IEnumerable<Crr> holdings,
        TermHours hours,
        Hedge hedge
    )
    {
        var held = holdings.Where(crr =>
            crr.Holder == holder && crr.Hedge == hedge && !crr.IsExistingRight && crr.Touches(hours)
        );
        var sellable = new Dictionary<(string Source, string Sink), Mw>();
        if (hedge == Hedge.Option)
        {
            foreach (var path in held.GroupBy(crr => (crr.Source, crr.Sink)))
                Add(path.Key, DailyNet.Of(path, hours, crr => crr.Mw).Least);
        }
        else
        {
            foreach (var (source, sink, net, _) in DailyNet.ByPath(held, hours))
            {
                Add((source, sink), net.Least);
                Add((sink, source), -net.Most);
            }
        }
        return sellable;

        void Add((string, string) path, Mw mw)
        {
            if (mw > Mw.Zero)
                sellable[path] = mw;
        }
    }
}
