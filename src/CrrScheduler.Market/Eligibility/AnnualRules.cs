using System.Globalization;
using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using NodaTime;

namespace CrrScheduler.Market.Eligibility;

public sealed record AnnualRules
{
    /// <summary>The process for year Y rests on the load of calendar year Y less this.</summary>
    public int HistoryYearsBack { get; init; } = 2;

    /// <summary>A migration adjusts that load if it takes effect by the first of this month, in the year before Y.</summary>
    public int MigrationCutoffMonth { get; init; } = 8;

    /// <summary>The seasonal eligible quantity as a share of the adjusted load metric.</summary>
    public decimal EligibleShare { get; init; } = 0.75m;

    /// <summary>How much of the seasonal eligible quantity each tier reaches.</summary>
    public Fraction Tier1Share { get; init; } = new(2, 3);

    public Fraction Tier2Share { get; init; } = new(2, 3);

    public Fraction Tier3Share { get; init; } = new(1, 1);

    /// <summary>The share of the adjusted load metric that long-term CRRs may reach.</summary>
    public decimal LongTermShare { get; init; } = 0.5m;

    /// <summary>The years that the long-term tier adds to a tier 1 award.</summary>
    public int LongTermYears { get; init; } = 9;

    /// <summary>The years that a long-term award of this year's process runs in.</summary>
    public IReadOnlyList<int> YearsAfter(int year) => [.. Enumerable.Range(year + 1, LongTermYears)];

    /// <summary>The days on which a migration must take effect to be missing from a season's historical load.</summary>
    public Term MigrationsSince(Term historicalSeason, int year) =>
        new(historicalSeason.End.PlusDays(1), new LocalDate(year - 1, MigrationCutoffMonth, 1));

    internal IEnumerable<Fault> Faults() =>
        [
            .. Setting.Between(HistoryYearsBack, 2, 10),
            .. Setting.Between(MigrationCutoffMonth, 1, 12),
            .. Setting.Share(EligibleShare),
            .. Tier1Share.Faults(nameof(Tier1Share)),
            .. Tier2Share.Faults(nameof(Tier2Share)),
            .. Tier3Share.Faults(nameof(Tier3Share)),
            .. Setting.Share(LongTermShare),
            .. Setting.Between(LongTermYears, 1, 30),
        ];
}

/// <summary>A share that no decimal can hold: two thirds of 300 MW must be 200, not 199.999.</summary>
public sealed record Fraction(decimal Part, decimal Whole = 1)
{
    public Mw Of(Mw mw) => mw.Share(Part, Whole);

    /// <summary>"2/3" or "75%".</summary>
    public override string ToString() =>
        Whole == 1 ? (Part * 100).ToString("0.###'%'", CultureInfo.InvariantCulture) : $"{Part}/{Whole}";

    internal IEnumerable<Fault> Faults(string name) =>
        Whole is > 0 and <= 1_000_000 && Part >= 0 && Part <= Whole
            ? []
            : [new Fault(name, $"{Part}/{Whole} is not a share from 0 to 1")];
}
