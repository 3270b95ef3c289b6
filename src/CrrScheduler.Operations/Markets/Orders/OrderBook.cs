using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files;
using CrrScheduler.Files.Orders;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Orders;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Markets.Orders;

/// <summary>The orders that stand in a market: those of its submitted portfolios.</summary>
internal sealed class OrderBook(CrrDb db, FileStore files, MarketInputs inputs, ReleasedModels released)
{
    private delegate IReadOnlyList<Placed<Order<T>>> Reader<T>(
        InputFile file,
        NetworkModel model,
        string participant,
        IReadOnlyList<MarketPeriod> periods
    );

    /// <summary>An order's id in a case. Participants choose their ids, and a participant's own id has no colon.</summary>
    public static string CaseId(string participant, string orderId) => $"{participant}:{orderId}";

    /// <summary>The id that its owner gave an order of a case.</summary>
    public static string OwnId(string participant, string caseId) =>
        caseId.StartsWith(CaseId(participant, ""), StringComparison.Ordinal)
            ? caseId[(participant.Length + 1)..]
            : caseId;

    public Task<List<Portfolio>> SubmittedAsync(MarketName market, string? participant = null) =>
        db.Set<Portfolio>()
            .AsNoTracking()
            .Where(each =>
                each.Market == market
                && each.State == PortfolioState.Submitted
                && (participant == null || each.Participant == participant)
            )
            .OrderBy(each => each.Participant)
            .ThenBy(each => each.Name)
            .ToListAsync();

    public Task<List<Placed<Order<Bid>>>> BidsAsync(IEnumerable<Portfolio> portfolios) =>
        ReadAsync(portfolios, (file, model, participant, periods) =>
            PortfolioFiles.ReadBids(file, model, participant, periods)
        );

    public Task<List<Placed<Order<Nomination>>>> NominationsAsync(IEnumerable<Portfolio> portfolios) =>
        ReadAsync(portfolios, (file, model, participant, periods) =>
            PortfolioFiles.ReadNominations(file, model, participant, periods)
        );

    private async Task<List<Placed<Order<T>>>> ReadAsync<T>(IEnumerable<Portfolio> portfolios, Reader<T> read)
    {
        var orders = new List<Placed<Order<T>>>();
        foreach (var process in portfolios.GroupBy(portfolio => portfolio.Market.Process))
        {
            var model = await released.ForAsync(process.Key);
            var periods = (await inputs.CalendarAsync()).PeriodsOf(process.Key);
            foreach (var portfolio in process)
                orders.AddRange(
                    read(
                        await files.FileAsync(portfolio.Hash, $"portfolio {portfolio.Name}"),
                        model,
                        portfolio.Participant,
                        periods
                    )
                );
        }

        return orders;
    }
}
