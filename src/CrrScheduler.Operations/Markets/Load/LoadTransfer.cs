using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Markets.Load;

/// <summary>
/// The net load that one LSE lost to another in one migration. Seasonal eligibility adds it to historical load.
/// </summary>
/// <param name="Lap">The LAP in the UDC's territory.</param>
/// <param name="Season">The season's number in any year.</param>
/// <param name="Mw">Above 0: a pair has a row in one direction only.</param>
internal sealed record LoadTransfer(
    LocalDate Effective,
    string Udc,
    string Lap,
    string From,
    string To,
    int Season,
    TimeOfUse Tou,
    Mw Mw
);

internal sealed class LoadTransferTable : IEntityTypeConfiguration<LoadTransfer>
{
    public void Configure(EntityTypeBuilder<LoadTransfer> builder) =>
        builder
            .ToTable("load_transfers")
            .HasKey(transfer => new
            {
                transfer.Effective,
                transfer.Udc,
                transfer.From,
                transfer.To,
                transfer.Season,
                transfer.Tou,
            });
}
