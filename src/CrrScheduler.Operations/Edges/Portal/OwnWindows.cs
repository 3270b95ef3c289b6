using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Portal;

/// <param name="Market">Null for a window that takes load.</param>
/// <param name="SubmittedAt">When the latest of what stands was received; null if nothing does.</param>
/// <param name="Drafts">Portfolios with changes that will not be cleared unless they are submitted.</param>
internal sealed record OwnWindow(MarketEvent Window, MarketName? Market, Instant? SubmittedAt, int Orders, int Drafts);

/// <summary>The windows that a participant takes part in, with what it has submitted to each.</summary>
internal sealed class OwnWindows(CrrDb db, MarketEvents events, Roster roster)
{
    public async Task<List<OwnWindow>> OfAsync(string participant)
    {
        var servesLoad = (await roster.GetAsync(participant)).Kind == ParticipantKind.Lse;
        var portfolios = (
            await db.Set<Portfolio>()
                .AsNoTracking()
                .Where(each =>
                    each.Participant == participant
                    && (each.State == PortfolioState.Submitted || each.State == PortfolioState.Draft)
                )
                .ToListAsync()
        ).ToLookup(each => (each.Market, each.State));
        var load = (
            await db.Set<LoadSubmission>().AsNoTracking().Where(each => each.Participant == participant).ToListAsync()
        ).ToLookup(each => each.Process, each => (Instant?)each.At);
        return
        [
            .. from window in await events.AllAsync()
            let market = MarketSteps.MarketOf(window.Process, window.Step)
            where window.Closes is not null && (market is not null || window.Step == LoadDesk.WindowOf(window.Process))
            where servesLoad || market?.Kind == MarketKind.Auction
            select market is null ? new OwnWindow(window, null, load[window.Process].Max(), 0, 0) : Of(window, market),
        ];

        OwnWindow Of(MarketEvent window, MarketName market)
        {
            var submitted = portfolios[(market, PortfolioState.Submitted)].ToList();
            return new(
                window,
                market,
                submitted.Max(each => (Instant?)each.ReceivedAt),
                submitted.Sum(each => each.Orders),
                portfolios[(market, PortfolioState.Draft)].Count()
            );
        }
    }
}
