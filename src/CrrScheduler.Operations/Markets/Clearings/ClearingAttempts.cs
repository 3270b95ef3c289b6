using System.Collections.Concurrent;
using CrrScheduler.Clearing;
using CrrScheduler.Files;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Markets.Clearings;

/// <summary>What an operator sees of a clearing that has no result, yet or at all: its progress, and its frozen case.</summary>
internal sealed class ClearingAttempts(CrrDb db, FileStore files)
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(2);

    /// <summary>Keeps the case with the step's attempt before anything can go wrong, and clears it.</summary>
    /// <returns>The hashes of the stored case and result.</returns>
    public async Task<(string Case, string Result, ClearingSummary Summary)> ClearAsync(
        Step step,
        FileSet caseFolder,
        IProgress<string> log,
        CancellationToken cancel
    )
    {
        var attempt = db.Set<StepAttempt>().Where(each => each.StepId == step.Id && each.Number == step.Attempts);
        var stored = await files.PutAsync(caseFolder);
        await attempt.ExecuteUpdateAsync(set => set.SetProperty(each => each.FrozenCase, stored), cancel);

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        var token = stop.Token;
        var progress = new KeptProgress(log);
        var clearing = Task.Factory.StartNew(
            () => CheckedClearing.Of(caseFolder, progress, token),
            token,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        try
        {
            while (await Task.WhenAny(clearing, Task.Delay(ProgressInterval, CancellationToken.None)) != clearing)
            {
                var lines = string.Join('\n', progress.Lines);
                await attempt.ExecuteUpdateAsync(set => set.SetProperty(each => each.Log, lines), cancel);
            }

            var cleared = await clearing;
            return (stored, await files.PutAsync(cleared.ResultFolder), cleared.Summary);
        }
        catch (ClearingFailedException failure)
        {
            throw new ClearingFailedException(
                $"{failure.Message} Download the case from the step's page, or with: crr steps case {step.Id} --out CASE",
                failure
            );
        }
        finally
        {
            await stop.CancelAsync();
        }
    }

    /// <summary>The case that a step's latest attempt froze. It holds every order, so it is for operators only.</summary>
    public async Task<FileSet> CaseAsync(string stepId) =>
        await files.FolderAsync(
            await db.Set<StepAttempt>()
                .Where(attempt => attempt.StepId == stepId && attempt.FrozenCase != null)
                .OrderByDescending(attempt => attempt.Number)
                .Select(attempt => attempt.FrozenCase)
                .FirstOrDefaultAsync()
                ?? throw new BadInputException(
                    FaultCodes.NotFound,
                    stepId,
                    "no such step has frozen a case; name one clearing, such as 2027-03/auction-run/2027_M03-on"
                )
        );

    private sealed class KeptProgress(IProgress<string> log) : IProgress<string>
    {
        public ConcurrentQueue<string> Lines { get; } = new();

        public void Report(string value)
        {
            Lines.Enqueue(value);
            log.Report(value);
        }
    }
}
