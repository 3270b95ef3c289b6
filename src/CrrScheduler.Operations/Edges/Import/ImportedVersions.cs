using CrrScheduler.Files;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Edges.Import;

/// <summary>Holds an import to what any other change of an input meets: one version of each, and nothing stranded unless forced.</summary>
internal sealed class ImportedVersions(CrrDb db, MarketInputs inputs, Strandings strandings, AuditLog audit)
{
    /// <returns>Remarks on what it changes in the inputs that the market had already.</returns>
    public async Task<List<string>> KeepAsync(Decision decision, bool force, Func<Task> import)
    {
        var had = (await db.Set<InputVersion>().Select(input => input.Kind).Distinct().ToListAsync()).ConvertAll(kind =>
            Table.Text(kind)
        );
        var seen = await db.Set<AuditEntry>().MaxAsync(entry => (long?)entry.Id) ?? 0;
        var before = await inputs.CurrentAsync(InputKind.NetworkModel);
        var present = await strandings.ModelInForceAsync();
        await inputs.History.AsOneChangeAsync(decision.Reason, import);

        // Judged afterwards, since the folder may also give the participants their new LAPs.
        var stranded =
            present is null || (await inputs.CurrentAsync(InputKind.NetworkModel))?.Id == before?.Id
                ? []
                : await strandings.BetweenAsync(present, await inputs.ModelAsync());
        if (stranded.Count > 0 && !force)
            BadInputException.ThrowIfAny(
                FaultCodes.WouldStrand,
                stranded
                    .Take(FileLimits.Faults)
                    .Select(cause => new Fault(MarketFolder.Model, cause))
                    .Append(new Fault("", "Force overrules this, as does confirming the model on its own page."))
            );
        if (stranded.Count > 0)
            audit.Record(
                decision.Actor,
                "force-input",
                Table.Text(InputKind.NetworkModel),
                string.Join('\n', stranded.Take(FileLimits.Faults))
            );

        var changes = await db.Set<AuditEntry>()
            .Where(entry => entry.Id > seen && entry.Action == InputHistory.AuditAction && had.Contains(entry.Subject))
            .OrderBy(entry => entry.Id)
            .ToListAsync();
        return
        [
            .. from entry in changes from line in entry.Detail.Split('\n').Skip(1) select $"In {entry.Subject}: {line}",
            .. stranded.Select(cause => $"Forced: {cause}"),
        ];
    }
}
