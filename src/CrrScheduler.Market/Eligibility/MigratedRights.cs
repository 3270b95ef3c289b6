using CrrScheduler.Clearing;

namespace CrrScheduler.Market.Eligibility;

/// <summary>Lets MW that are no longer CRRs follow load, by the arithmetic of a migration.</summary>
internal static class MigratedRights
{
    /// <summary>What each LSE has after the migrations, in their order. The total on each path stays the same.</summary>
    /// <param name="shares">Of one LAP, season and time of use.</param>
    public static Dictionary<(string Lse, string Source, string Sink), Mw> After(
        Dictionary<(string Lse, string Source, string Sink), Mw> rights,
        IEnumerable<LoadShare> shares
    )
    {
        var now = rights.ToDictionary();
        foreach (var run in shares.GroupBy(share => share.Effective).OrderBy(run => run.Key))
        {
            // What an LSE gains in a run is not yet its to lose, and two UDCs in one LAP draw on the same MW.
            var before = now.ToLookup(right => right.Key.Lse);
            var left = now.ToDictionary();
            foreach (var share in run)
            {
                foreach (var (lost, whole) in before[share.From])
                {
                    var mw = Mw.Min(share.Of(whole), left[lost]);
                    var gained = lost with { Lse = share.To };
                    left[lost] -= mw;
                    now[lost] -= mw;
                    now[gained] = now.GetValueOrDefault(gained) + mw;
                }
            }
        }

        return now;
    }
}
