using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Edges.Inputs;

/// <param name="IsReleased">Whether the model that it clears on is out.</param>
internal sealed record UnfinishedProcess(ProcessId Id, bool IsReleased);

/// <summary>The planned processes that still have a market to publish, and so can feel a change to an input.</summary>
internal sealed class UnfinishedProcesses(CrrDb db)
{
    public const string KeepsItsModel = "keeps the model that it has released, unless that is reissued";

    public async Task<List<UnfinishedProcess>> AllAsync()
    {
        var pending = (await PendingSteps.ReadAsync(db)).Steps;
        return
        [
            .. from process in pending
                .Where(step => MarketSteps.MarketOf(step.Process, step.Name) is not null)
                .Select(step => step.Process)
                .Distinct()
            let version = ReleasedModels.VersionWithOutages(process)
            select new UnfinishedProcess(
                process,
                !pending.Any(step => step.Process == process && step.Name == version)
            ),
        ];
    }

    /// <summary>For a change that goes into the models that are released from now on.</summary>
    public async Task<IEnumerable<InputEffect>> OfReleasesAsync() =>
        (await AllAsync()).Select(process => new InputEffect(
            process.Id.Title,
            process.IsReleased ? KeepsItsModel : "will clear on a model that has this change"
        ));

    /// <summary>The portfolios that stand in markets whose results are still to come.</summary>
    public async Task<List<Portfolio>> PortfoliosAsync()
    {
        var markets = (await PendingSteps.ReadAsync(db))
            .Steps.Select(step => MarketSteps.MarketOf(step.Process, step.Name))
            .OfType<MarketName>()
            .Distinct()
            .ToList();
        return await db.Set<Portfolio>()
            .AsNoTracking()
            .Where(each => each.State == PortfolioState.Submitted && markets.Contains(each.Market))
            .OrderBy(each => each.Participant)
            .ThenBy(each => each.Market)
            .ToListAsync();
    }
}
