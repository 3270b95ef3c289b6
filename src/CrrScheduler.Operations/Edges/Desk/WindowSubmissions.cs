using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.AfterMarket.LoadMigration;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Desk;

internal enum SubmissionState
{
    Nothing,

    /// <summary>It has orders that will not be cleared unless it submits them.</summary>
    DraftOnly,
    Submitted,
}

/// <summary>Where one participant stands in one window. What it submitted is not here.</summary>
/// <param name="At">When the latest of what stands arrived.</param>
/// <param name="Orders">Null in a window that takes none.</param>
internal sealed record Submitter(
    string Participant,
    string Name,
    SubmissionState State,
    Instant? At = null,
    string? By = null,
    int? Orders = null
)
{
    public static Table TableOf(IEnumerable<Submitter> submitters, MarketCalendar calendar) =>
        Table.Of("participant,name,state,at,by,orders", submitters, each =>
            [
                each.Participant,
                each.Name,
                each.State,
                each.At is { } at ? calendar.MarketTime(at) : null,
                each.By,
                each.Orders,
            ]
        );
}

/// <summary>Who has submitted in a window, and who may and has not.</summary>
internal sealed class WindowSubmissions(
    CrrDb db,
    MarketWindows windows,
    Roster roster,
    TierLimits limits,
    Filings filings
)
{
    /// <param name="key">Such as <c>2027-03/tier-1-window</c>.</param>
    public async Task<Window> WindowAsync(string key) =>
        (await windows.AllAsync()).Find(window => window.Key == key)
        ?? throw new BadInputException(
            FaultCodes.NotFound,
            key,
            "no such window is planned; name one such as 2027-03/tier-1-window"
        );

    /// <summary>Those who have not come first.</summary>
    public async Task<List<Submitter>> OfAsync(Window window)
    {
        var all =
            MarketSteps.MarketOf(window.Process, window.Name) is { } market ? await OfOrdersAsync(market, window)
            : window.Name == LoadDesk.WindowOf(window.Process) ? await OfLoadAsync(window.Process)
            : window.Name == Steps.MigrationWindow ? await OfFilingsAsync(window.Process)
            : [];
        return [.. all.OrderBy(each => each.State).ThenBy(each => each.Participant, StringComparer.Ordinal)];
    }

    private async Task<IEnumerable<Submitter>> OfOrdersAsync(MarketName market, Window window)
    {
        var portfolios = (
            await db.Set<Portfolio>()
                .AsNoTracking()
                .Where(each =>
                    each.Market == market
                    && (each.State == PortfolioState.Submitted || each.State == PortfolioState.Draft)
                )
                .ToListAsync()
        ).ToLookup(each => each.Participant);
        var withRoom = (await limits.OfAsync(market))
            .Where(limit => limit.Mw > Mw.Zero)
            .Select(limit => limit.Participant)
            .ToHashSet();
        return from holder in await roster.AllAsync()
            where portfolios.Contains(holder.Id) || (holder.Registered && !window.IsCancelled && MayOrder(holder))
            let submitted = portfolios[holder.Id].Where(each => each.State == PortfolioState.Submitted).ToList()
            let latest = submitted.MaxBy(each => each.ReceivedAt)
            select latest is null
                ? new Submitter(
                    holder.Id,
                    holder.Name,
                    portfolios.Contains(holder.Id) ? SubmissionState.DraftOnly : SubmissionState.Nothing,
                    Orders: 0
                )
                : new Submitter(
                    holder.Id,
                    holder.Name,
                    SubmissionState.Submitted,
                    latest.ReceivedAt,
                    latest.SubmittedBy,
                    submitted.Sum(each => each.Orders)
                );

        // A tier's limits are fixed only when it opens.
        bool MayOrder(Participant holder) =>
            market.Kind == MarketKind.Auction ? holder.Kind != ParticipantKind.Udc
            : window.HasOpened ? withRoom.Contains(holder.Id)
            : holder.Kind == ParticipantKind.Lse;
    }

    private async Task<IEnumerable<Submitter>> OfLoadAsync(ProcessId process)
    {
        var loads = (
            await db.Set<LoadSubmission>().AsNoTracking().Where(load => load.Process == process).ToListAsync()
        ).ToLookup(load => load.Participant);
        return from lse in await roster.AllAsync()
            where loads.Contains(lse.Id) || lse is { Kind: ParticipantKind.Lse, Registered: true }
            let latest = loads[lse.Id].MaxBy(load => load.Version)
            select Of(lse, latest?.At, latest?.SubmittedBy);
    }

    private async Task<IEnumerable<Submitter>> OfFilingsAsync(ProcessId process) =>
        (await filings.StatusAsync(process)).Select(status =>
            Of(status.Udc, status.Filing?.At, status.Filing?.SubmittedBy)
        );

    private static Submitter Of(Participant who, Instant? at, string? by) =>
        new(who.Id, who.Name, at is null ? SubmissionState.Nothing : SubmissionState.Submitted, at, by);
}
