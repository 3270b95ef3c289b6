using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Workflow;

/// <summary>
/// The tiers and auction rounds of one process, with their shares. They are read off its steps and never off the calendar in force,
/// so a correction or an audit sees a process as it was run.
/// </summary>
internal sealed class PlannedMarkets
{
    private readonly Dictionary<string, decimal?> _reaches;

    private PlannedMarkets(ProcessId process, Dictionary<string, decimal?> reaches)
    {
        _reaches = reaches;
        All = [.. MarketName.PossibleIn(process).Where(market => reaches.ContainsKey(market.WindowStep))];
    }

    /// <summary>In the order in which they run. A process that was never planned has none.</summary>
    public IReadOnlyList<MarketName> All { get; }

    public IEnumerable<MarketName> Auctions => All.Where(market => market.Kind == MarketKind.Auction);

    /// <summary>The one market from which set-asides are withheld: the last tier, in a process that has them.</summary>
    public MarketName? WithSetAsides =>
        _reaches.ContainsKey(Steps.SetAside) ? All.LastOrDefault(market => market.Kind == MarketKind.Allocation) : null;

    public static async Task<PlannedMarkets> ReadAsync(CrrDb db, ProcessId process) =>
        new(
            process,
            await db.Set<Step>()
                .Where(step => step.Process == process)
                .Select(step => new { step.Name, step.Reach })
                .Distinct()
                .ToDictionaryAsync(step => step.Name, step => step.Reach)
        );

    /// <inheritdoc cref="PlannedStep.Reach"/>
    public decimal ReachOf(MarketName market) => _reaches.GetValueOrDefault(market.WindowStep) ?? 1;

    /// <summary>How much of its process's capacity a market offers.</summary>
    public decimal CapacityOf(MarketName market) => market.Kind == MarketKind.Auction ? ReachOf(market) : 1;
}
