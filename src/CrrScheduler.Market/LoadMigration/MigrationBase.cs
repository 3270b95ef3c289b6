using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Holdings;
using NodaTime;

namespace CrrScheduler.Market.LoadMigration;

/// <summary>The CRRs that follow an LSE's load.</summary>
public static class MigrationBase
{
    /// <summary>
    /// The LSE's seasonal and long-term allocations in a territory and its earlier migrations, from the effective date on,
    /// netted per path, time of use and term. No term crosses a season's end, because each season has its own share. A hub
    /// award's counterflow is netted apart from any award on its path, so that it stays with its hub.
    /// </summary>
    /// <returns>Sorted, without ids, and with the origin that migrated CRRs have.</returns>
    public static IReadOnlyList<Crr> Of(
        string lse,
        IEnumerable<Crr> holdings,
        IReadOnlySet<string> territory,
        LocalDate effective,
        MarketCalendar calendar
    )
    {
        var parts =
            from crr in holdings
            where
                crr.Beneficiary.Equals(lse, StringComparison.OrdinalIgnoreCase)
                && (territory.Contains(crr.Sink) || territory.Contains(crr.Source))
            let origin = Migrated(crr.Origin)
            where origin is not null
            from term in BySeason(LocalDate.Max(crr.Term.Start, effective), crr.Term.End, calendar)
            select crr with
            {
                Id = "",
                Hedge = Hedge.Obligation,
                Term = term,
                Origin = origin.Value,
            };
        return
        [
            .. NetHoldings
                .Of(parts)
                .OrderBy(crr => crr.Term.Start)
                .ThenBy(crr => (crr.Tou, crr.TouFrom))
                .ThenBy(crr => crr.Origin)
                .ThenBy(crr => $"{crr.Source}\n{crr.Sink}\n{crr.Hub}\n{crr.Holder}", StringComparer.Ordinal),
        ];
    }

    private static Origin? Migrated(Origin origin) =>
        origin switch
        {
            Origin.Seasonal or Origin.SeasonalMigration => Origin.SeasonalMigration,
            Origin.LongTerm or Origin.LongTermMigration => Origin.LongTermMigration,
            _ => null,
        };

    private static IEnumerable<Term> BySeason(LocalDate start, LocalDate end, MarketCalendar calendar)
    {
        for (var day = start; day <= end; )
        {
            var last = LocalDate.Min(calendar.TermOf(calendar.SeasonOf(day)).End, end);
            yield return new Term(day, last);
            day = last.PlusDays(1);
        }
    }
}
