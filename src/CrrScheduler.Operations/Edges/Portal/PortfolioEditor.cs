using CrrScheduler.Calendar;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Markets.Submissions;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Edges.Portal;

/// <summary>
/// Builds a portfolio an order at a time. Each change makes a new draft; what is submitted stands until a draft is.
/// </summary>
internal sealed class PortfolioEditor(
    CrrDb db,
    PortfolioDesk desk,
    PortfolioCheck check,
    OwnPortfolios own,
    MarketWindows windows,
    AuditLog audit
)
{
    /// <summary>The version that a change starts from: the draft, or else what is submitted.</summary>
    public static Portfolio? Working(List<Portfolio> versions) =>
        versions.Find(each => each.State == PortfolioState.Draft)
        ?? versions.Find(each => each.State == PortfolioState.Submitted);

    public Task AddAsync(MarketName market, string participant, string name, OrderEntry order, string actor) =>
        EditAsync(market, participant, name, actor, orders => orders.Add(order));

    public Task RemoveAsync(
        MarketName market,
        string participant,
        string name,
        MarketPeriod period,
        TimeOfUse tou,
        string id,
        string actor
    ) => EditAsync(market, participant, name, actor, orders =>
        {
            if (orders.RemoveAll(order => (order.Period, order.Tou, order.Id) == (period, tou, id)) == 0)
                throw new BadInputException(
                    FaultCodes.NothingToChange,
                    $"order {id}",
                    "it is no longer in this portfolio"
                );
            if (orders.Count == 0)
                throw new BadInputException(
                    $"order {id}",
                    "it is the last one; discard the draft or retract the portfolio instead"
                );
        });

    /// <summary>Why a version would be refused if it were submitted now.</summary>
    public async Task<IReadOnlyList<Fault>> FaultsAsync(Portfolio version)
    {
        try
        {
            var sheet = new OrderSheet(version.Market, await own.OrdersAsync(version));
            return sheet.PointAtOrders(
                (await check.CheckAsync(version.Market, version.Participant, version.Name, sheet.File)).Faults
            );
        }
        catch (BadInputException refusal)
        {
            return refusal.Faults;
        }
    }

    /// <param name="version">The draft that the user saw. If a colleague has changed it since, nothing is submitted.</param>
    public Task<Portfolio> SubmitDraftAsync(
        MarketName market,
        string participant,
        string name,
        int version,
        string actor
    ) => windows.AsOneArrivalAsync(participant, async () =>
        {
            if (await own.GetAsync(market, participant, name, version) is not { State: PortfolioState.Draft } draft)
                throw new BadInputException(
                    FaultCodes.StalePreview,
                    $"portfolio {name}",
                    $"version {version} is no longer the draft; look at it again"
                );
            var receipt = await new OrderSheet(market, await own.OrdersAsync(draft)).SendAsync(file =>
                desk.SubmitAsync(market, participant, name, file, actor)
            );
            // A draft that repeats what is submitted has no new receipt, and would be left behind.
            if (receipt.Version < draft.Version)
                await DiscardDraftAsync(market, participant, name, actor);
            return receipt;
        });

    /// <summary>What is submitted stands.</summary>
    public Task<Portfolio> DiscardDraftAsync(MarketName market, string participant, string name, string actor) =>
        windows.WhileOpenAsync(market.Process, market.WindowStep, participant, async _ =>
        {
            var draft = await db.Set<Portfolio>()
                .SingleOrDefaultAsync(each =>
                    each.Market == market
                    && each.Participant == participant
                    && each.Name == name.Trim()
                    && each.State == PortfolioState.Draft
                )
                ?? throw new BadInputException(FaultCodes.NothingToChange, $"portfolio {name}", "it has no draft");
            draft.State = PortfolioState.Discarded;
            audit.Record(actor, "discard-draft", $"{market}/{participant}/{draft.Name}");
            return draft;
        });

    private Task<Portfolio> EditAsync(
        MarketName market,
        string participant,
        string name,
        string actor,
        Action<List<OrderEntry>> change
    ) => windows.AsOneArrivalAsync(participant, async () =>
        {
            var orders = Working(await own.VersionsAsync(market, participant, name)) is { } working
                ? await own.OrdersAsync(working)
                : [];
            change(orders);
            return await new OrderSheet(market, orders).SendAsync(file =>
                desk.DraftAsync(market, participant, name, file, actor)
            );
        });
}
