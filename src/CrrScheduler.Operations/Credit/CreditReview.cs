using CrrScheduler.Operations.Audit;
using CrrScheduler.Operations.Inputs;
using CrrScheduler.Operations.Ledger;
using CrrScheduler.Operations.LoadMigration;
using CrrScheduler.Operations.Notices;
using CrrScheduler.Operations.Participants;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Trades;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.Credit;

/// <summary>
/// Recomputes every holding requirement on each new day, and whenever CRRs were issued or margins or rules changed. That one is
/// due is read off the tables, so no crash can lose it and whatever issues CRRs need not know of it.
/// </summary>
public sealed class CreditReview(
    CrrDb db, Roster roster, PostedMargins margins, CreditBook book, CreditCalls calls, AuctionProceeds proceeds, HeldCrrs held,
    Outbox outbox)
{
    /// <returns>Whether a review was due.</returns>
    public async Task<bool> CatchUpAsync() => await IsDueAsync() && await db.AloneAsync(async () =>
    {
        if (!await IsDueAsync())
            return false;

        await proceeds.PostAsync();
        var holders = (await roster.AllAsync()).FindAll(participant => participant.Kind != ParticipantKind.Udc);
        if (await margins.CurrentAsync() is not null)
        {
            var valuation = await book.ValuationAsync();
            foreach (var holder in holders)
                await calls.ReviewAsync(holder.Id, valuation);
            foreach (var gainer in await held.HandOverAsync(AuditLog.System))
                await calls.ReviewAsync(gainer, valuation);
        }
        else if (holders.Count > 0)
        {
            await AskForMarginsAsync();
        }

        db.Add(await BasisAsync());
        return true;
    });

    /// <summary>After a change to one holder's account, made while nothing else changes the market.</summary>
    internal async Task HolderAsync(string participant)
    {
        if (await margins.CurrentAsync() is null)
            return;
        await calls.ReviewAsync(participant);
        foreach (var gainer in await held.HandOverAsync(AuditLog.System))
            await calls.ReviewAsync(gainer);
    }

    private async Task<bool> IsDueAsync()
    {
        var (day, issues, postings, inputs) = await BasisAsync();
        return !await db.Set<ReviewDone>()
            .AnyAsync(done => done.Day == day && done.Issues == issues && done.Postings == postings && done.Inputs == inputs);
    }

    // A trade reviews its own two sides.
    private async Task<ReviewDone> BasisAsync() => new(
        await book.TodayAsync(),
        await db.Set<Publication>().CountAsync(each => !each.Cause.StartsWith(Trade.Prefix)),
        await db.Set<MarginPosting>().CountAsync(),
        await db.Set<InputVersion>().CountAsync());

    private async Task AskForMarginsAsync()
    {
        var id = $"margins/missing/{await book.TodayAsync():uuuu-MM}";
        if (!await db.Set<Notice>().AnyAsync(notice => notice.Id == id))
        {
            outbox.AlertOperators(id, "No credit margins are posted",
                "No bid, trade or migrated CRR can pass its credit check until they are. Add day-ahead prices, then post margins.");
        }
    }
}

/// <summary>A finished review, known by its day and by how far each table that it read had grown.</summary>
internal sealed record ReviewDone(LocalDate Day, int Issues, int Postings, int Inputs);

internal sealed class ReviewTable : IEntityTypeConfiguration<ReviewDone>
{
    public void Configure(EntityTypeBuilder<ReviewDone> builder) =>
        builder.ToTable("credit_reviews").HasKey(done => new { done.Day, done.Issues, done.Postings, done.Inputs });
}
