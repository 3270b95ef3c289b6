namespace CrrScheduler.Market.Reports;

/// <summary>How an allocation served one LSE in one LAP, in dollars. A ratio is null where it has nothing to divide by.</summary>
/// <param name="Payments">What its allocated CRRs paid, before shortfalls.</param>
public sealed record AllocationMetrics(
    string Lse,
    string Lap,
    decimal NominatedValue,
    decimal AwardedValue,
    decimal Payments,
    decimal? PeakLoadMw
)
{
    public decimal? CrrBasedCharges { get; init; }

    /// <summary>Null without the LSE's hourly generation.</summary>
    public decimal? CrrAndResourceBasedCharges { get; init; }

    /// <summary>Null without the LSE's hourly generation.</summary>
    public decimal? ResourceBasedCharges { get; init; }

    public decimal? ProrationRatio => Ratio(AwardedValue, NominatedValue);

    public decimal? PaymentsPerPeakMw => Ratio(Payments, PeakLoadMw);

    public decimal? CrrBasedRatio => Ratio(Payments, CrrBasedCharges);

    public decimal? CrrAndResourceBasedRatio => Ratio(Payments, CrrAndResourceBasedCharges);

    public decimal? ResourceBasedRatio => Ratio(Payments, ResourceBasedCharges);

    private static decimal? Ratio(decimal part, decimal? whole) =>
        whole is { } all and not 0 ? decimal.Round(part / all, 4) : null;
}
