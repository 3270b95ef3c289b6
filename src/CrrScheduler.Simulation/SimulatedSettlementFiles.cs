using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files;
using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.AfterMarket.Settlement;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Simulation;

/// <summary>Uploads the files that a month's settlement needs, where the operator has supplied none.</summary>
internal sealed class SimulatedSettlementFiles(CrrDb db, SettlementInputs supplied, SimulatedConstraints constraints)
    : ISimulatedInput
{
    public async Task SupplyAsync(Instant until)
    {
        var due = await db.Set<Step>()
            .Where(step => step.Name == Steps.Settlement && step.State == StepState.Waiting && step.DueAt <= until)
            .Select(step => step.Process)
            .ToListAsync();
        foreach (var month in due)
        {
            if (
                await supplied.CurrentAsync(month, MonthFileKind.Constraints) is null
                && await constraints.OfAsync(month) is { } binding
            )
                await UploadAsync(month, MonthFileKind.Constraints, binding);

            var lastDay = month.Term.End;
            var prepaid = await db.Set<WheelingPrepayment>()
                .Where(each => each.LastDay == lastDay)
                .Select(each => each.Participant)
                .Distinct()
                .OrderBy(lse => lse)
                .ToListAsync();
            if (prepaid.Count > 0 && await supplied.CurrentAsync(month, MonthFileKind.Wheeling) is null)
                await UploadAsync(
                    month,
                    MonthFileKind.Wheeling,
                    Table.Of("participant,covered", prepaid, lse => [lse, 0])
                );
        }
    }

    private Task UploadAsync(ProcessId month, MonthFileKind kind, Table table) =>
        db.WithMarketLockAsync(async () =>
        {
            // Another process may be rehearsing the same market.
            if (await supplied.CurrentAsync(month, kind) is null)
                await supplied.SetAsync(
                    month,
                    kind,
                    new InputFile($"simulated-{Table.Text(kind)}.csv", CsvFile.Write(table)),
                    SimulationState.Actor
                );
        });
}
