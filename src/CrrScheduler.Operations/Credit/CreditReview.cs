using CrrScheduler.Market.Credit;
using CrrScheduler.Market.Holdings;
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
using Microsoft.Extensions.Caching.Memory;
using NodaTime;

namespace CrrScheduler.Operations.Credit;

/// <summary>
/// Recomputes every holding requirement on each new day, and whenever CRRs were issued or margins or rules changed. That one is
/// due is read off the tables, so no crash can lose it and whatever issues CRRs need not know of it.
/// </summary>
internal sealed class CreditReview(
    CrrDb db,
    Roster roster,
    PostedMargins margins,
    CreditBook book,
    CreditCalls calls,
    AuctionProceeds proceeds,
    HeldCrrs held,
    MarketInputs inputs,
    CrrLedger ledger,
    IMemoryCache cache,
    Outbox outbox
)
{
    /// <returns>Whether a review was due.</returns>
    public async Task<bool> CatchUpAsync() =>
        await IsDueAsync()
        && await db.AloneAsync(async () =>
        {
            if (!await IsDueAsync())
                return false;

            await proceeds.PostAsync();
            var holders = (await roster.AllAsync()).FindAll(participant => participant.Kind != ParticipantKind.Udc);
            if (await margins.CurrentAsync() is not null)
            {
                await EveryoneAsync(holders);
                await HandOverAsync();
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
        await HandOverAsync();
    }

    private async Task EveryoneAsync(List<Participant> holders)
    {
        await db.SaveChangesAsync();
        await db.Set<CreditStanding>().LoadAsync();
        var today = await book.TodayAsync();
        var rules = (await inputs.RulesAsync()).Credit;
        var collateral = await book.CollateralAsync();
        var crrs = await HoldingsAsync(today);
        var valuation = await book.ValuationAsync(today);
        foreach (var id in holders.Select(holder => holder.Id))
        {
            await calls.JudgeAsync(
                await calls.StandingAsync(id),
                HoldingRequirement.Of(crrs[id], today, valuation, rules),
                collateral.GetValueOrDefault(id),
                today
            );
        }

        await db.SaveChangesAsync();
    }

    /// <summary>The ledger only grows, so it need not be read again until it has another publication.</summary>
    private async Task<ILookup<string, Crr>> HoldingsAsync(LocalDate today)
    {
        var publications = await db.Set<Publication>().CountAsync();
        if (cache.Get<Holdings>(typeof(Holdings)) is { } read && read.Publications == publications)
            return read.ByHolder;
        var entries = await ledger.NotEndedBefore(today).ToListAsync();
        var byHolder = entries.ToLookup(entry => entry.Holder, entry => entry.Crr);
        return cache.Set(typeof(Holdings), new Holdings(publications, byHolder), TimeSpan.FromMinutes(2)).ByHolder;
    }

    private async Task HandOverAsync()
    {
        foreach (var gainer in await held.HandOverAsync(AuditLog.System))
            await calls.ReviewAsync(gainer);
    }

    private async Task<bool> IsDueAsync()
    {
        var (day, issues, postings, versions) = await BasisAsync();
        return !await db.Set<ReviewDone>()
            .AnyAsync(done =>
                done.Day == day && done.Issues == issues && done.Postings == postings && done.Inputs == versions
            );
    }

    // A trade reviews its own two sides.
    private async Task<ReviewDone> BasisAsync() =>
        new(
            await book.TodayAsync(),
            await db.Set<Publication>().CountAsync(each => !each.Cause.StartsWith(Trade.Prefix)),
            await db.Set<MarginPosting>().CountAsync(),
            await db.Set<InputVersion>().CountAsync()
        );

    private async Task AskForMarginsAsync()
    {
        var id = $"margins/missing/{await book.TodayAsync():uuuu-MM}";
        if (!await db.Set<Notice>().AnyAsync(notice => notice.Id == id))
        {
            outbox.AlertOperators(
                id,
                "No credit margins are posted",
                "No bid, trade or migrated CRR can pass its credit check until they are. "
                    + "Add day-ahead prices, then post margins."
            );
        }
    }

    private sealed record Holdings(int Publications, ILookup<string, Crr> ByHolder);
}

/// <summary>A finished review, known by its day and by how far each table that it read had grown.</summary>
internal sealed record ReviewDone(LocalDate Day, int Issues, int Postings, int Inputs);

internal sealed class ReviewTable : IEntityTypeConfiguration<ReviewDone>
{
    public void Configure(EntityTypeBuilder<ReviewDone> builder) =>
        builder
            .ToTable("credit_reviews")
            .HasKey(done => new
            {
                done.Day,
                done.Issues,
                done.Postings,
                done.Inputs,
            });
}
