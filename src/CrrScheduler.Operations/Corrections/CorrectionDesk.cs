using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Cases;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Audit;
using CrrScheduler.Operations.Ledger;
using CrrScheduler.Operations.Markets;
using CrrScheduler.Operations.Notices;
using CrrScheduler.Operations.Participants;
using CrrScheduler.Operations.Releases;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Studies;
using CrrScheduler.Operations.Windows;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Corrections;

/// <summary>Corrects published results in two moves: work out what would change, then publish that as new revisions.</summary>
internal sealed class CorrectionDesk(
    CrrDb db,
    FileStore files,
    ClearedMarkets cleared,
    ReleasedModels released,
    Roster roster,
    MarketWindows windows,
    StudyBook book,
    LaterGridChanges gridChanges,
    UncutBids uncut,
    CrrLedger ledger,
    Outbox outbox,
    AuditLog audit,
    IClock clock
)
{
    /// <param name="corrected">Edited cases, by period and time of use such as <c>2027_M03-on</c>.</param>
    /// <param name="onReissuedModel">Takes the model from the latest revision of its release.</param>
    public async Task<Study> RequestAsync(
        MarketName market,
        IReadOnlyDictionary<string, MarketCase> corrected,
        bool onReissuedModel,
        Decision decision
    )
    {
        var runs = await cleared.PublishedAsync(market);
        if (runs.Count == 0)
            throw new BadInputException(
                market.Title,
                "its results are not published; until they are, reject them instead"
            );
        var holders = (await roster.AllAsync())
            .Where(each => each.Kind != ParticipantKind.Udc)
            .Select(each => each.Id)
            .Append(Crr.Iso)
            .ToList();
        BadInputException.ThrowIfAny(
            corrected.SelectMany(each => Causes(each.Key, each.Value).Select(cause => new Fault(each.Key, cause)))
        );

        if (onReissuedModel)
            await gridChanges.RefuseInReissuedModelAsync(runs[0]);

        var stored = new Dictionary<string, string>();
        foreach (var run in runs.Where(run => onReissuedModel || corrected.ContainsKey(run.Slot)))
        {
            var again = corrected.GetValueOrDefault(run.Slot) ?? await uncut.CaseAsync(run);
            if (onReissuedModel)
                again = again with { Model = await released.ForAsync(market, run.Period, run.Tou) };
            stored[run.Slot] = await files.PutAsync(CaseFiles.Write(again));
        }

        return await book.AddAsync(
            new Study
            {
                Kind = StudyKind.Correction,
                Market = market,
                About = decision.Reason,
                Cases = stored,
                RequestedBy = decision.Actor,
                RequestedAt = clock.GetCurrentInstant(),
            }
        );

        IEnumerable<string> Causes(string slot, MarketCase given)
        {
            if (runs.All(run => run.Slot != slot))
                yield return $"expected one of {string.Join(", ", runs.Select(run => run.Slot))}";
            if (given.Kind != market.Kind)
                yield return $"the case is not an {Files.Tables.Table.Text(market.Kind)}";
            foreach (
                var stranger in given
                    .Bids.Select(bid => bid.Participant)
                    .Union(given.Nominations.Select(each => each.Participant))
                    .Except(holders)
            )
                yield return $"it has orders of '{stranger}', who is not a holder";
        }
    }

    /// <summary>Publishes every market that the correction changes, together. The earlier revisions stay readable.</summary>
    public Task PublishAsync(Guid id, string actor) =>
        db.AloneAsync(async () =>
        {
            var study = await db.Set<Study>()
                .SingleOrDefaultAsync(each => each.Id == id && each.Kind == StudyKind.Correction)
                ?? throw new BadInputException($"correction {id}", "there is no such correction");
            if (await ObjectionAsync(study) is { } objection)
                throw new BadInputException($"correction of {study.Market.Title}", objection);

            foreach (var market in study.Outcome.Clearings.GroupBy(clearing => clearing.After.Market))
                await ReviseAsync(market.Key, [.. market], new Decision(actor, study.About));
            study.State = StudyState.Published;
        });

    private async Task<string?> ObjectionAsync(Study study)
    {
        if (study.State != StudyState.Done)
            return study.State == StudyState.Published ? "it is already published" : "it has not been worked out";
        if (study.Outcome.Clearings.Count == 0)
            return "it changes nothing";
        if (study.Outcome.LedgerMark != await db.Set<Publication>().CountAsync())
            return "CRRs have been issued since it was worked out; request it again";

        // Orders in a market under way were checked against the holdings that this would change.
        foreach (var window in (await windows.AllAsync()).Where(window => window.HasOpened))
        {
            if (
                MarketSteps.MarketOf(window.Process, window.Name) is { } later
                && CorrectionCascade.MayRestOn(later, study.Market)
                && await cleared.PublicationAsync(later) is null
            )
            {
                return $"{later.Title} is under way; once its results are published, "
                    + "request the correction again and it will cover them too";
            }
        }

        return await gridChanges.ObjectionAsync(study.Outcome.Clearings);
    }

    private async Task ReviseAsync(MarketName market, List<StudiedClearing> clearings, Decision decision)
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
        outbox.TellEveryone(notice, Topic.Corrections, $"{market.Title} results are corrected", why);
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
            outbox.Tell(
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
