using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Operations.Markets.Orders;
using CrrScheduler.Operations.Workflow.Windows;

namespace CrrScheduler.Operations.Edges.Portal;

/// <summary>The versions of a portfolio or a load file that are in force.</summary>
internal sealed record LiveVersions(int? Submitted, int? Draft = null)
{
    /// <param name="versions">Of one name.</param>
    public static LiveVersions Of(IEnumerable<Portfolio> versions)
    {
        var byState = versions.ToLookup(each => each.State, each => (int?)each.Version);
        return new(byState[PortfolioState.Submitted].Max(), byState[PortfolioState.Draft].Max());
    }

    public override string ToString() =>
        (Submitted is null ? "nothing is submitted" : $"version {Submitted} is submitted")
        + (Draft is null ? "" : $", and version {Draft} is a draft");
}

/// <summary>Keeps a change from replacing or retracting a version that its author has not seen, such as a colleague's.</summary>
internal sealed class VersionGuard(MarketWindows windows, OwnPortfolios portfolios, LoadDesk loads)
{
    /// <param name="expected">Whether the author knew of these versions. Null guards nothing.</param>
    public Task<T> PortfolioAsync<T>(
        MarketName market,
        string participant,
        string name,
        Predicate<LiveVersions>? expected,
        Func<Task<T>> change
    ) =>
        GuardAsync(
            participant,
            $"portfolio {name.Trim()}",
            async () => LiveVersions.Of(await portfolios.VersionsAsync(market, participant, name)),
            expected,
            change
        );

    public Task<T> LoadAsync<T>(
        ProcessId process,
        string participant,
        Predicate<LiveVersions>? expected,
        Func<Task<T>> change
    ) =>
        GuardAsync(
            participant,
            "load",
            async () => new((await loads.LatestAsync(process, participant))?.Version),
            expected,
            change
        );

    private Task<T> GuardAsync<T>(
        string participant,
        string place,
        Func<Task<LiveVersions>> read,
        Predicate<LiveVersions>? expected,
        Func<Task<T>> change
    ) => expected is null ? change() : windows.AsOneArrivalAsync(participant, async () =>
            {
                var before = await read();
                var result = await change();
                // Judged afterwards, so that a repeat which changes nothing passes. A refusal rolls the change back.
                return expected(before) || await read() == before
                    ? result
                    : throw new BadInputException(
                        FaultCodes.VersionChanged,
                        place,
                        $"it is not as you last saw it: {before}. Look at it, and try again"
                    );
            });
}
