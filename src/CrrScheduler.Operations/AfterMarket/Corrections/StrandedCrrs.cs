using CrrScheduler.Calendar;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.Core.Time;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.AfterMarket.Corrections;

/// <summary>
/// Trades, migrations and long-term extensions stand when the award under them is corrected: they are contracts of their
/// own, and the grid still fits. The operator must know of each one that now rests on a changed award.
/// </summary>
internal static class StrandedCrrs
{
    public static IEnumerable<string> Among(IReadOnlyList<Crr> holdings, IEnumerable<Crr> changedAwards)
    {
        var changed = changedAwards.ToLookup(PathOf);
        return from crr in holdings
            where changed[PathOf(crr)].Any(award => RestsOn(crr, award))
            group crr by (crr.Holder, crr.Source, crr.Sink, crr.Tou, crr.Origin) into path
            orderby path.Key.ToString()
            select $"{path.Key.Holder}'s {Table.Text(path.Key.Origin)} CRRs from {path.Key.Source} "
                + $"to {path.Key.Sink}, {path.Key.Tou.Format()}, rest on an award that changes. They stand as issued.";
    }

    private static bool RestsOn(Crr crr, Crr award) =>
        crr.Origin switch
        {
            Origin.Trade => crr.Term.Overlaps(award.Term),
            Origin.SeasonalMigration => award.Origin == Origin.Seasonal && crr.Term.Overlaps(award.Term),
            Origin.LongTermMigration => award.Origin == Origin.LongTerm && crr.Term.Overlaps(award.Term),
            Origin.LongTerm => award.Origin == Origin.Seasonal && crr.Term.Start == award.Term.Start.PlusYears(1),
            _ => false,
        };

    /// <summary>A path and its reverse are one.</summary>
    private static (string, TimeOfUse, string, string) PathOf(Crr crr) =>
        string.CompareOrdinal(crr.Source, crr.Sink) < 0
            ? (crr.Holder, crr.Tou, crr.Source, crr.Sink)
            : (crr.Holder, crr.Tou, crr.Sink, crr.Source);
}
