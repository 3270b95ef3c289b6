using CrrScheduler.Files.Cases;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Gate;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.Caching.Memory;
using NodaTime;

namespace CrrScheduler.Simulation;

/// <summary>The simulated participants of this database.</summary>
internal sealed class SimulationState(CrrDb db, FileStore files, IMemoryCache cache, Roster roster, LoadDesk load)
{
    /// <summary>The actor of what they do, in the audit log.</summary>
    public const string Actor = "simulation";

    /// <summary>How the fingerprint of a rehearsal of an exported market begins.</summary>
    public const string OfExport = "export:";

    /// <summary>CRRs from before the simulation begins, which enter the ledger as an import does.</summary>
    public static LedgerChange History(string cause, IEnumerable<Crr> crrs) =>
        new(cause, [.. crrs], Actor) { Accepts = new Decision(Actor, "Simulated history") };

    public Task<SimulationRecord> RecordAsync() => db.Set<SimulationRecord>().AsNoTracking().SingleAsync();

    public async Task<SimulatedParticipants> ParticipantsAsync()
    {
        var record = await RecordAsync();
        return (await cache.GetOrCreateAsync(record, async _ =>
            {
                var model = await files.ReadAsync(record.Model, ModelFiles.Read);
                return IsOfExport(record)
                    ? new SimulatedParticipants(record.Seed, model, await roster.AllAsync(), await ImportedPeaksAsync())
                    : new SimulatedParticipants(record.Seed, model);
            }))!;
    }

    /// <summary>The ids of those whom the operator has not since taken off the register.</summary>
    public async Task<List<string>> StillTakingPartAsync(IEnumerable<SimulatedParticipant> simulated)
    {
        // A real distribution company files whether or not it is on the register of holders.
        var isOfExport = IsOfExport(await RecordAsync());
        var registered = await db.Set<Participant>()
            .Where(each => each.Registered || (isOfExport && each.Kind == ParticipantKind.Udc))
            .Select(each => each.Id)
            .ToListAsync();
        return [.. simulated.Select(member => member.Id).Intersect(registered)];
    }

    private static bool IsOfExport(SimulationRecord record) =>
        record.Fingerprint.StartsWith(OfExport, StringComparison.Ordinal);

    /// <summary>From the load that was there before anything was planned, so that a rehearsal that resumes finds the same.</summary>
    private async Task<List<ServedLoad>> ImportedPeaksAsync()
    {
        var began = await db.Set<MarketProcess>().MinAsync(process => (Instant?)process.PlannedAt) ?? Instant.MaxValue;
        var peaks = new List<ServedLoad>();
        foreach (
            var years in (
                await db.Set<LoadSubmission>().AsNoTracking().Where(each => each.At <= began).ToListAsync()
            ).GroupBy(each => each.Participant)
        )
        {
            foreach (var series in await load.ReadAsync(years.MaxBy(each => each.Process.Year)!))
                peaks.Add(new ServedLoad(years.Key, series.Series, (double)series.Hours().Max(hour => hour.Mw)));
        }
        return peaks;
    }
}
