using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Trades;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.AfterMarket.Trades;

/// <summary>
/// The one way to trade. A trade is checked as it is confirmed, under both sides' locks, which their bids take too: so two
/// trades, or a trade and a bid, cannot spend the same MW or credit.
/// </summary>
internal sealed class TradeDesk(
    CrrDb db,
    Roster roster,
    TradeLots lots,
    TradeChecks checks,
    TradeCompletion completion,
    AuditLog audit,
    Outbox outbox,
    IClock clock
)
{
    private static readonly Duration ResentWithin = Duration.FromMinutes(1);

    /// <summary>A participant's trades, or everyone's for null: those that can be confirmed first, then the newest.</summary>
    public async Task<List<Trade>> ListAsync(string? participant)
    {
        var earliest = await lots.EarliestStartAsync();
        var trades = await db.Set<Trade>()
            .AsNoTracking()
            .Where(trade => participant == null || trade.Seller == participant || trade.Buyer == participant)
            .OrderByDescending(trade => trade.ProposedAt)
            .ThenBy(trade => trade.Id)
            .ToListAsync();
        foreach (var trade in trades)
            trade.Expired = trade.State == TradeState.Pending && trade.Lot.Start < earliest;
        return [.. trades.OrderBy(trade => trade.State != TradeState.Pending || trade.Expired)];
    }

    /// <summary>
    /// Checks only the proposer's side, so that nobody can probe another's holdings or credit. Sent twice, it is one. Where the
    /// other side has proposed the same deal, this confirms that trade.
    /// </summary>
    public async Task<Trade> ProposeAsync(string participant, Side side, string counterparty, Lot typed, string actor)
    {
        var faults = new List<Fault>();
        var others = (await CounterpartiesAsync(participant)).Select(each => each.Id);
        var other = new Names("counterparty", others).Resolve("counterparty", counterparty, faults);
        var lot = await lots.ReadAsync(typed, faults);
        BadInputException.ThrowIfAny(faults);

        var (seller, buyer) = side == Side.Sell ? (participant, other) : (other, participant);
        // One transaction, so that the receipt which an idempotency key keeps is the final one.
        var trade = await db.WithParticipantLocksAsync([seller, buyer], async () =>
        {
            var deal = await JustConfirmedAsync(participant, seller, buyer, lot)
                ?? (await PendingAsync(seller, buyer, lot)).FirstOrDefault()
                ?? await AddAsync(participant, seller, buyer, lot, actor);
            return deal.Proposer == participant ? deal : await TryToCompleteAsync(deal, participant, actor);
        });
        return trade.Proposer == participant ? trade : Completed(trade);
    }

    /// <summary>The counterparty's confirmation, which completes the trade. One that is refused stays pending.</summary>
    public async Task<Trade> ConfirmAsync(string id, string participant, string actor) =>
        Completed(await ChangeAsync(id, participant, trade => TryToCompleteAsync(trade, participant, actor)));

    /// <summary>The proposer withdraws it, or the counterparty declines it.</summary>
    public Task<Trade> CancelAsync(string id, string participant, string actor) => ChangeAsync(id, participant, trade =>
        {
            Decide(Pending(trade), participant == trade.Proposer ? TradeState.Withdrawn : TradeState.Declined, actor);
            return Task.FromResult(trade);
        });

    /// <summary>The other registered holders.</summary>
    public async Task<List<Participant>> CounterpartiesAsync(string participant) =>
        (await roster.AllAsync()).FindAll(each =>
            each.Registered && each.Kind != ParticipantKind.Udc && each.Id != participant
        );

    private static Trade Pending(Trade trade) =>
        trade.State == TradeState.Pending
            ? trade
            : throw new BadInputException(FaultCodes.AlreadyDone, trade.Id, $"it is already {Table.Text(trade.State)}");

    /// <summary>The proposer's figures are its own business.</summary>
    private static Trade Completed(Trade trade) =>
        trade.State == TradeState.Completed
            ? trade
            : throw new BadInputException(
                FaultCodes.CounterpartyRefused,
                trade.Id,
                $"{trade.Proposer}'s side does not pass its checks now; it has been told why"
            );

    /// <summary>Where the proposer's side fails, the trade stays pending and the notice to the proposer is committed.</summary>
    private async Task<Trade> TryToCompleteAsync(Trade trade, string participant, string actor)
    {
        if (trade.State == TradeState.Completed)
            return trade;
        if (participant != trade.Counterparty)
            throw new BadInputException(
                FaultCodes.WrongState,
                trade.Id,
                $"you proposed it, so it is for {trade.Counterparty} to confirm"
            );

        var faults = new List<Fault>();
        await lots.ReadAsync(Pending(trade).Lot, faults);
        BadInputException.ThrowIfAny(faults.Count > 0 ? faults : await checks.FaultsAsync(trade, participant));
        faults = await checks.FaultsAsync(trade, trade.Proposer);
        await (faults.Count > 0 ? NotifyProposerAsync(trade, faults) : CompleteAsync(trade, actor));
        return trade;
    }

    private async Task<T> ChangeAsync<T>(string id, string participant, Func<Trade, Task<T>> change)
    {
        var found = db.Set<Trade>()
            .Where(trade => trade.Id == id && (trade.Seller == participant || trade.Buyer == participant));
        var sides = await found.AsNoTracking().SingleOrDefaultAsync()
            ?? throw new BadInputException(FaultCodes.NothingToChange, id, "you have no such trade");
        return await db.WithParticipantLocksAsync([sides.Seller, sides.Buyer], async () =>
            await change(await found.SingleAsync())
        );
    }

    private async Task<List<Trade>> PendingAsync(string seller, string buyer, Lot lot) =>
        (
            await db.Set<Trade>()
                .Where(each => each.State == TradeState.Pending && each.Seller == seller && each.Buyer == buyer)
                .OrderBy(each => each.Id)
                .ToListAsync()
        ).FindAll(each => each.Lot == lot);

    /// <summary>The entry that confirmed a trade may be sent twice too, and must not begin or confirm a second one.</summary>
    private async Task<Trade?> JustConfirmedAsync(string participant, string seller, string buyer, Lot lot)
    {
        var since = clock.GetCurrentInstant() - ResentWithin;
        var recent = await db.Set<Trade>()
            .Where(each => each.State == TradeState.Completed && each.Seller == seller && each.Buyer == buyer)
            .Where(each => each.Proposer != participant && each.DecidedAt > since)
            .ToListAsync();
        return recent.Find(each => each.Lot == lot);
    }

    private async Task<Trade> AddAsync(string proposer, string seller, string buyer, Lot lot, string actor)
    {
        var trade = new Trade
        {
            Id = await completion.NextIdAsync(proposer),
            Seller = seller,
            Buyer = buyer,
            Lot = lot,
            Proposer = proposer,
            ProposedAt = clock.GetCurrentInstant(),
        };
        BadInputException.ThrowIfAny(await checks.FaultsAsync(trade, proposer));

        audit.Record(actor, "propose-trade", trade.Id, trade.Summary);
        outbox.Notify(
            trade.Counterparty,
            $"{trade.Id}/proposed",
            Topic.Trades,
            $"{proposer} proposes a trade",
            $"{trade.Summary} Confirm or decline {trade.Id}."
        );
        return db.Add(trade).Entity;
    }

    private async Task CompleteAsync(Trade trade, string actor)
    {
        await completion.CompleteAsync(trade, actor);
        // An earlier release let both sides enter one deal.
        foreach (var same in await PendingAsync(trade.Seller, trade.Buyer, trade.Lot))
            Decide(same, same.Id == trade.Id ? TradeState.Completed : TradeState.Withdrawn, actor);
    }

    private void Decide(Trade trade, TradeState state, string actor)
    {
        trade.State = state;
        trade.DecidedAt = clock.GetCurrentInstant();
        var word = Table.Text(state);
        audit.Record(actor, $"trade-{word}", trade.Id, trade.Summary);
        foreach (var side in (string[])[trade.Seller, trade.Buyer])
            outbox.Notify(side, $"{trade.Id}/{word}", Topic.Trades, $"Trade {trade.Id} is {word}", trade.Summary);
    }

    /// <summary>Once a day, however often the other side tries.</summary>
    private async Task NotifyProposerAsync(Trade trade, List<Fault> faults)
    {
        var id = $"{trade.Id}/refused/{await checks.TodayAsync():uuuu-MM-dd}";
        if (
            !await db.Set<Notice>().AnyAsync(notice => notice.Participant == trade.Proposer && notice.Id.StartsWith(id))
        )
        {
            outbox.Notify(
                trade.Proposer,
                id,
                Topic.Trades,
                $"Trade {trade.Id} could not complete",
                $"{trade.Counterparty} confirmed it, but your side did not pass. It stays pending.\n{string.Join('\n', faults)}"
            );
        }
    }
}
