using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Workflow;

internal static class StepQueries
{
    public static async Task<Step?> LockStepAsync(this CrrDb db, string id) =>
        (
            await db.Set<Step>().FromSql($"SELECT * FROM steps WHERE id = {id} FOR UPDATE").ToListAsync()
        ).SingleOrDefault();

    /// <summary>Every part of one calendar step.</summary>
    public static Task<List<Step>> PartsAsync(this CrrDb db, ProcessId process, string name) =>
        db.Set<Step>()
            .Where(step => step.Process == process && step.Name == name)
            .OrderBy(step => step.Id)
            .ToListAsync();

    public static StepAction For(this IEnumerable<StepAction> actions, ProcessId process, string name) =>
        actions.SingleOrDefault(action => action.CarriesOut(process, name))
        ?? throw new InvalidOperationException($"Nothing carries out the step {Step.KeyOf(process, name)}.");
}
