using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Verification;
using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using Microsoft.Extensions.Caching.Memory;

namespace CrrScheduler.Operations.Edges.Portal;

internal sealed record CheckedProof(MarketPeriod Period, TimeOfUse Tou, IReadOnlyList<ProofFinding> Findings);

/// <summary>A participant's proof of a market's published results.</summary>
internal sealed class OwnProofs(
    CrrDb db,
    PublicResults results,
    ClearedMarkets cleared,
    Roster roster,
    AuditLog audit,
    IMemoryCache cache
)
{
    /// <summary>The zip holds the network model, so it goes only where that may go, and the audit log records who took it.</summary>
    public async Task<InputFile> TakeAsync(MarketName market, string participant, string actor)
    {
        if (!(await roster.GetAsync(participant)).SignedNda)
            throw new BadInputException(
                FaultCodes.NdaRequired,
                participant,
                "a proof holds the network model, and goes only to those who signed the non-disclosure agreement"
            );

        var runs = await results.RunsAsync(market);
        var proofs = new List<NamedProof>();
        foreach (var run in runs)
            proofs.Add(new NamedProof(run.Slot, await ProofAsync(run, participant)));

        var name = $"{market}-proof-{participant}-r{runs[0].Revision}.zip";
        audit.Record(actor, "download-proof", $"{market}", name);
        await db.SaveChangesAsync();
        return new InputFile(name, ProofFiles.Write(proofs));
    }

    /// <summary>What <c>crr verify-own</c> finds in that zip.</summary>
    public async Task<List<CheckedProof>> CheckAsync(MarketName market, string participant)
    {
        var clearings = new List<CheckedProof>();
        foreach (var run in await results.RunsAsync(market))
        {
            // A large grid takes seconds, and what is published never changes.
            var findings = await cache.GetOrCreateAsync(
                (run.Case, run.Result, participant, typeof(Proof)),
                async entry =>
                {
                    entry.SlidingExpiration = TimeSpan.FromHours(1);
                    return ProofCheck.Run(await ProofAsync(run, participant));
                }
            );
            clearings.Add(new CheckedProof(run.Period, run.Tou, findings!));
        }

        return clearings;
    }

    private async Task<Proof> ProofAsync(ClearingRun run, string participant) =>
        Proof.For(participant, await cleared.CaseAsync(run), await cleared.ResultAsync(run));
}
