using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Orders;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Markets.Results;

/// <summary>One period and time of use of a market, cleared and checked. A result that fails its check gets no row.</summary>
/// <param name="Revision">The publication that it belongs to, or will.</param>
/// <param name="Case">The stored folder of frozen inputs.</param>
/// <param name="Result">The stored folder of awards, prices and binding limits.</param>
internal sealed record ClearingRun(
    MarketName Market,
    int Revision,
    MarketPeriod Period,
    TimeOfUse Tou,
    string Case,
    string Result,
    ClearingSummary Summary,
    Instant At
)
{
    public string Slot => MarketTime.Slot(Period, Tou);
}

/// <summary>What an operator reviews before approving.</summary>
/// <param name="Awarded">Net of hub counterflows.</param>
/// <param name="Revenue">What buyers pay less what sellers are paid. An allocation has none.</param>
/// <param name="Verdict">What the independent check found.</param>
internal sealed record ClearingSummary(
    int Orders,
    Mw Asked,
    Mw Awarded,
    decimal Revenue,
    int BindingLimits,
    string Verdict,
    IReadOnlyList<string> Remarks
)
{
    /// <summary>The orders that screening cut or dropped.</summary>
    public IReadOnlyList<OrderCut> Cuts { get; init; } = [];

    /// <summary>Names the inputs that it was cleared on, so that a change to any of them shows.</summary>
    public ClearingInputs? Inputs { get; init; }
}

/// <param name="Day">Credit needs change from day to day.</param>
/// <param name="Hash">Of how far each table that a clearing reads had grown, and of who was barred.</param>
internal sealed record ClearingInputs(LocalDate Day, string Hash);

/// <summary>An operator's consent to publish a revision's clearings.</summary>
internal sealed record Approval(MarketName Market, int Revision, string By, Instant At);

internal sealed class MarketTables : IEntityTypeConfiguration<ClearingRun>, IEntityTypeConfiguration<Approval>
{
    public void Configure(EntityTypeBuilder<ClearingRun> builder)
    {
        builder
            .ToTable("clearings")
            .HasKey(run => new
            {
                run.Market,
                run.Revision,
                run.Period,
                run.Tou,
            });
        builder.Property(run => run.Summary).AsJson();
    }

    public void Configure(EntityTypeBuilder<Approval> builder) =>
        builder.ToTable("approvals").HasKey(approval => new { approval.Market, approval.Revision });
}
