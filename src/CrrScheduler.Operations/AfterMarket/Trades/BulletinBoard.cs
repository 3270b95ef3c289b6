using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market;
using CrrScheduler.Market.Trades;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;
using NodaTime;

namespace CrrScheduler.Operations.AfterMarket.Trades;

/// <summary>A wish to buy or sell. It binds nobody and reserves nothing.</summary>
/// <param name="Note">Plain text, such as a price or whom to call.</param>
internal sealed record Posting(string Id, string Participant, Side Side, Lot Lot, string Note, Instant At)
{
    internal bool Removed { get; set; }
}

/// <summary>Where registered holders find each other.</summary>
internal sealed class BulletinBoard(CrrDb db, Roster roster, TradeLots lots, AuditLog audit, IClock clock)
{
    private const int LongestNote = 200;

    /// <summary>The postings that still have a day to trade, the newest first.</summary>
    /// <param name="reader">One that is not registered sees none. Null for an operator.</param>
    public async Task<List<Posting>> OpenAsync(string? reader)
    {
        if (reader is not null && !(await roster.GetAsync(reader)).Registered)
            return [];
        var earliest = await lots.EarliestStartAsync();
        var registered = db.Set<Participant>().Where(each => each.Registered).Select(each => each.Id);
        var postings = await db.Set<Posting>()
            .AsNoTracking()
            .Where(each => !each.Removed && registered.Contains(each.Participant))
            .OrderByDescending(each => each.At)
            .ThenBy(each => each.Id)
            .ToListAsync();
        return postings.FindAll(posting => posting.Lot.End >= earliest);
    }

    /// <summary>Sent twice, it is posted once.</summary>
    public Task<Posting> PostAsync(string participant, Side side, Lot typed, string note, string actor) =>
        db.WithParticipantLocksAsync([participant], async () =>
        {
            await roster.HolderAsync(participant);
            note = note.Trim();
            List<Fault> faults = [.. TypedInput.OneLine("note", note, 0, LongestNote)];
            var lot = await lots.ReadAsync(typed, faults);
            BadInputException.ThrowIfAny(faults);
            if (side == Side.Sell && await lots.ObstacleAsync(participant, lot) is { } obstacle)
                throw new BadInputException("mw", obstacle);

            var own = await db.Set<Posting>().Where(each => each.Participant == participant).ToListAsync();
            if (own.Find(each => !each.Removed && (each.Side, each.Lot, each.Note) == (side, lot, note)) is { } same)
                return same;
            var posting = new Posting(
                $"POST_{participant}_{own.Count + 1}",
                participant,
                side,
                lot,
                note,
                clock.GetCurrentInstant()
            );
            audit.Record(actor, "post-on-board", posting.Id, $"{side} {lot}");
            return db.Add(posting).Entity;
        });

    /// <param name="participant">Whose it must be, or null for an operator, who may remove any.</param>
    public Task RemoveAsync(string id, string? participant, string actor) =>
        db.WithParticipantLocksAsync([], async () =>
        {
            var posting = await db.Set<Posting>()
                .SingleOrDefaultAsync(each => each.Id == id && (participant == null || each.Participant == participant))
                ?? throw new BadInputException(FaultCodes.NothingToChange, id, "you have no such posting");
            if (!posting.Removed)
                audit.Record(actor, "remove-from-board", id);
            posting.Removed = true;
        });

    /// <summary>Takes down the postings that a trade has met in full.</summary>
    internal async Task MeetAsync(Trade trade)
    {
        var postings = await db.Set<Posting>()
            .Where(each => !each.Removed && each.Participant == (each.Side == Side.Sell ? trade.Seller : trade.Buyer))
            .ToListAsync();
        postings.ForEach(posting => posting.Removed = posting.Lot == trade.Lot);
    }
}

internal sealed class PostingTable : IEntityTypeConfiguration<Posting>
{
    public void Configure(EntityTypeBuilder<Posting> builder)
    {
        builder.ToTable("board_postings").Property(posting => posting.Lot).AsJson();
        builder.Property(posting => posting.Removed);
    }
}
