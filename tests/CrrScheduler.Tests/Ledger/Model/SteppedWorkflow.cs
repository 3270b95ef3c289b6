using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Simulation;
using NodaTime;

namespace CrrScheduler.Tests.Ledger.Model;

/// <summary>Runs a market's steps one at a time on the caller's thread, so that a seed always gives the same order of events.</summary>
internal sealed class SteppedWorkflow(TestMarket market)
{
    private PendingSteps _pending = null!;

    public Instant Now { get; private set; } = market.Now;

    public LocalDate Today => Opening.Calendar.DateOf(Now);

    public IReadOnlyList<Step> Steps => _pending.Steps;

    public List<Step> Active => [.. _pending.Active(Now)];

    public List<Step> Stuck => [.. _pending.Stuck];

    public bool CanGoOn => Active.Count > 0 || _pending.NextDueAfter(Now) is not null;

    public Step? Unfinished(string id) => Steps.FirstOrDefault(step => step.Id == id);

    public bool IsDone(ProcessId process, string name) =>
        !Steps.Any(step => step.Process == process && step.Name == name);

    public bool HasOpened(ProcessId process, string window) => Unfinished($"{process}/{window}/open") is null;

    public bool IsOpen(ProcessId process, string window) =>
        HasOpened(process, window) && Unfinished($"{process}/{window}/close")?.DueAt > Now;

    /// <summary>Also lets a millisecond pass: in a live market no two things happen at one instant.</summary>
    public async Task RefreshAsync()
    {
        await market.JumpToAsync(Now += Duration.FromMilliseconds(1));
        _pending = await market.UseAsync((CrrDb db) => PendingSteps.ReadAsync(db));
    }

    /// <summary>Moves the clock to the next step's time, unless one is due already.</summary>
    public async Task SkipAsync()
    {
        if (Active.Count == 0 && _pending.NextDueAfter(Now) is { } next)
            await market.JumpToAsync(Now = next);
    }

    /// <returns>What came of it. Only bad input may fail a step.</returns>
    public async Task<string> RunAsync(Step step)
    {
        if (step.Name == CrrScheduler.Calendar.Processes.Steps.Settlement)
        {
            await market.UseAsync((SimulatedPrices prices) => prices.SupplyAsync(Now));
            await market.UseAsync((SimulatedSettlementFiles files) => files.SupplyAsync(Now));
        }

        try
        {
            return await market.UseAsync(
                (StepRunner runner) => runner.RunAsync(step.Id, jobId: "0", CancellationToken.None)
            );
        }
        catch (StepFailedException failure) when (failure.InnerException is BadInputException)
        {
            return $"Failed: {failure.Message}";
        }
        finally
        {
            await RefreshAsync();
        }
    }
}
