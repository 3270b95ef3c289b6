using CrrScheduler.Clearing;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Locations;

namespace CrrScheduler.Market.Ledger;

/// <summary>An LSE's awards in a tier are within that tier's limits.</summary>
internal static class EligibleCheck
{
    /// <param name="awards">One clearing's, for one year.</param>
    /// <param name="limits">Every LSE's, in that clearing.</param>
    public static IEnumerable<Breach> Of(
        string cause,
        string clearing,
        IEnumerable<Crr> awards,
        IEnumerable<TierLimit> limits,
        LocationMap locations
    )
    {
        var limitsOf = limits.ToLookup(limit => limit.Participant);
        foreach (var lse in awards.GroupBy(crr => crr.Holder, Award.Of))
        {
            var own = limitsOf[lse.Key].ToList();
            var caps =
                from limit in own
                from cap in limit.Paths ?? []
                select (
                    What: $"{cap.Source} to {cap.Sink}",
                    Most: cap.Mw,
                    Got: lse.Where(each => each.Source == cap.Source && each.Sink == cap.Sink).Sum(each => each.Mw)
                );
            var sources =
                from cap in own.FirstOrDefault()?.Sources ?? []
                select (
                    What: $"from {cap.Source}",
                    Most: cap.Mw,
                    Got: lse.Where(each => each.Source == cap.Source).Sum(each => each.Mw)
                );
            var totals =
                from same in lse.GroupBy(each => own.Find(limit => limit.Covers(each.Sink, locations)))
                select (
                    What: same.Key?.Lap ?? "where it has no load",
                    Most: same.Key?.Mw ?? Mw.Zero,
                    Got: same.Sum(each => each.Mw)
                );
            foreach (var (what, most, got) in totals.Concat(caps).Concat(sources).Where(each => each.Got > each.Most))
                yield return new Breach(
                    LedgerCheck.Eligible,
                    cause,
                    $"{lse.Key}, {what}, {clearing}",
                    (got - most).Value,
                    $"it is awarded {got} MW on a limit of {most}"
                );
        }
    }

    /// <summary>A CRR as it counts against a limit: a hub's counterflow takes from the hub's award.</summary>
    private readonly record struct Award(string Source, string Sink, Mw Mw)
    {
        public static Award Of(Crr crr) =>
            crr.Hub is { } hub ? new(hub, crr.Source, -crr.Mw) : new(crr.Source, crr.Sink, crr.Mw);
    }
}
