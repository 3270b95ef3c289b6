using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Market.Markets;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Markets.Eligibility;

/// <summary>The operator's record that an LSE outside the area may take part in a year's allocations.</summary>
/// <param name="Evidence">The generation that it owns or has under contract, and that no existing right serves this load.</param>
/// <param name="WheelingCharge">Dollars for each MW and hour.</param>
/// <param name="Prepaid">All the dollars received for the year's nominations.</param>
internal sealed record ShowingOfNeed(
    string Participant,
    int Year,
    string Evidence,
    decimal WheelingCharge,
    decimal Prepaid
);

/// <param name="Spent">The wheeling on the nominations that stand in the year's markets.</param>
internal sealed record WheelingAccount(ShowingOfNeed Showing, decimal Spent);

/// <summary>
/// What an LSE outside the area prepaid for its nominations in one term. The long-term tier has a row for each year.
/// </summary>
/// <param name="Charge">Dollars for each MW and hour.</param>
internal sealed record WheelingPrepayment(
    MarketName Market,
    string Participant,
    MarketPeriod Period,
    TimeOfUse Tou,
    LocalDate FirstDay,
    LocalDate LastDay,
    int Hours,
    Mw Nominated,
    decimal Charge
)
{
    public decimal Amount => AmountFor(Nominated);

    public decimal AmountFor(Mw mw) => decimal.Round(mw.Value * Hours * Charge, 2, MidpointRounding.AwayFromZero);
}

internal sealed class WheelingTables
    : IEntityTypeConfiguration<ShowingOfNeed>,
        IEntityTypeConfiguration<WheelingPrepayment>
{
    public void Configure(EntityTypeBuilder<ShowingOfNeed> builder) =>
        builder.ToTable("showings_of_need").HasKey(each => new { each.Participant, each.Year });

    public void Configure(EntityTypeBuilder<WheelingPrepayment> builder) =>
        builder
            .ToTable("wheeling_prepayments")
            .HasKey(each => new
            {
                each.Market,
                each.Participant,
                each.Period,
                each.Tou,
            });
}
