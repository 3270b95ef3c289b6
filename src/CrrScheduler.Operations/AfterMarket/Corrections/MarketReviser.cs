using CrrScheduler.Clearing;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Studies;
using CrrScheduler.Operations.Workflow;
using Google.OrTools.LinearSolver;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.AfterMarket.Corrections;

/// <summary>Issues a new revision of a market, and tells those whom it affects.</summary>
internal sealed class MarketReviser(
    CrrDb db,
    ClearedMarkets cleared,
    StudyStore book,
    CrrLedger ledger,
    Outbox outbox,
    AuditLog audit
)
{
    public async Task ReviseAsync(MarketName market, List<StudiedClearing> clearings, Decision decision)
    {
        var revision = clearings[0].Before!.Revision + 1;
        var before = new List<Crr>();
        var after = new List<Crr>();
        foreach (var clearing in clearings)
        {
            db.Add(clearing.After with { Revision = revision });
            before.AddRange(await cleared.CrrsAsync(clearing.Before!));
            after.AddRange(await cleared.CrrsAsync(clearing.After));
        }

        await ledger.IssueAsync(market.ToString(), after, decision.Actor, revision, decision.Reason);
        audit.Record(
            decision.Actor,
            "publish-correction",
            market.ToString(),
            $"revision {revision}: {decision.Reason}"
        );

        var notice = $"{market}/revision/{revision}";
        var why = $"Revision {revision} replaces revision {revision - 1}. Reason: {decision.Reason}";
        outbox.NotifyEveryone(notice, Topic.Corrections, $"{market.Title} results are corrected", why);
        var repriced = (await book.ChangesAsync(clearings)).Select(change => change.Order).ToHashSet();
        var bidders = new List<string>();
        foreach (var clearing in clearings)
            bidders.AddRange(
                (await cleared.CaseAsync(clearing.After))
                    .Bids.Where(bid => repriced.Contains(bid.Id))
                    .Select(bid => bid.Participant)
            );
        foreach (
            var holder in before
                .Except(after)
                .Concat(after.Except(before))
                .Select(crr => crr.Holder)
                .Union(bidders)
                .Except([Crr.Iso])
        )
        {
            outbox.Notify(
                holder,
                notice,
                Topic.Corrections,
                $"Your awards in {market.Title} have changed",
                $"{why}\nYou had {Held(before, holder)}, and now have {Held(after, holder)}."
            );
        }

        static string Held(List<Crr> crrs, string holder) =>
            $"{crrs.Count(crr => crr.Holder == holder)} CRRs of {crrs.Where(crr => crr.Holder == holder).Sum(crr => crr.Mw)} MW";
    }
}
