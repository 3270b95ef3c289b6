using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Locations;

namespace CrrScheduler.Market.Eligibility;

/// <summary>One month's eligible quantities and tier limits, given the ledger as it stands.</summary>
/// <param name="Term">The days of <paramref name="Period"/>.</param>
public sealed record MonthlyLimits(
    MarketPeriod Period, Term Term, IReadOnlyList<Crr> Holdings, LocationMap Locations, MarketRules Rules)
{
    /// <summary>The load metric less the LSE's existing rights to the LAP.</summary>
    public TierLimit AdjustedLoadMetric(string participant, string lap, TimeOfUse tou, Mw loadMetric)
    {
        var metric = new TierLimit(participant, lap, Period, tou, loadMetric, [new LimitTerm("Load metric", loadMetric)]);
        var rights = HeldFor(metric).Where(crr => crr.IsExistingRight);
        return metric.Less("Existing rights (TOR and ETC)", DailyNet.Of(rights, Term, crr => At(lap, crr.Sink, crr.Mw)).Most)
            .AtLeastZero();
    }

    /// <summary>The adjusted load metric of the forecast, less the seasonal and long-term CRRs allocated for the month.</summary>
    public TierLimit EligibleQuantity(string participant, string lap, TimeOfUse tou, Mw loadMetric)
    {
        var adjusted = AdjustedLoadMetric(participant, lap, tou, loadMetric);
        return adjusted
            .Less("Seasonal CRRs", Allocated(adjusted, Origin.Seasonal, Origin.SeasonalMigration))
            .Less("Long-term CRRs", Allocated(adjusted, Origin.LongTerm, Origin.LongTermMigration))
            .AtLeastZero();
    }

    public TierLimit Tier1(TierLimit eligible) => Rules.FirstYear.Enabled
        ? eligible.Less("Kept for tier 2 in the first year", eligible.Mw - eligible.Mw.Share(Rules.FirstYear.MonthlyTier1Share))
        : eligible;

    /// <summary>Needs the ledger as it is when tier 2 opens: with tier 1's awards, and without its own.</summary>
    public TierLimit Tier2(TierLimit eligible) =>
        eligible.Less("Monthly tier 1 awards", Allocated(eligible, Origin.Monthly)).AtLeastZero();

    /// <summary>
    /// MW into the LAP less MW out, which nets hub counterflows and migration losses, on the day that has most.
    /// </summary>
    private Mw Allocated(TierLimit limit, params Origin[] origins) =>
        DailyNet.Of(
            HeldFor(limit).Where(crr => origins.Contains(crr.Origin)),
            Term,
            crr => At(limit.Lap, crr.Sink, crr.Mw) - At(limit.Lap, crr.Source, crr.Mw)).Most.AtLeastZero();

    private IEnumerable<Crr> HeldFor(TierLimit limit) =>
        Holdings.Where(crr => crr.Holder == limit.Participant && crr.Tou == limit.Tou);

    private Mw At(string lap, string location, Mw mw) => Locations.LapOf(location) == lap ? mw : Mw.Zero;
}
