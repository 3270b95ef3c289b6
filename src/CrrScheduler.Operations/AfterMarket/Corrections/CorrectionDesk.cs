using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Studies;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.AfterMarket.Corrections;

/// <summary>Takes a request to correct published results. What it would change is worked out as a study.</summary>
internal sealed class CorrectionDesk(
    FileStore files,
    ClearedMarkets cleared,
    ReleasedModels released,
    Roster roster,
    StudyStore book,
    LaterGridChanges gridChanges,
    UncutBids uncut,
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
                FaultCodes.WrongState,
                market.Title,
                "its results are not published; until they are, reject them instead"
            );
        var holders = (await roster.AllAsync())
            .Where(each => each.Kind != ParticipantKind.Udc)
            .Select(each => each.Id)
            .Append(Crr.Iso)
            .ToList();
        BadInputException.ThrowIfAny(
            corrected.SelectMany(each => Objections(each.Key, each.Value).Select(cause => new Fault(each.Key, cause)))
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

        IEnumerable<string> Objections(string slot, MarketCase given)
        {
            if (runs.All(run => run.Slot != slot))
                yield return $"expected one of {string.Join(", ", runs.Select(run => run.Slot))}";
            if (given.Kind != market.Kind)
                yield return $"the case is not an {Table.Text(market.Kind)}";
            foreach (
                var stranger in given
                    .Bids.Select(bid => bid.Participant)
                    .Union(given.Nominations.Select(each => each.Participant))
                    .Except(holders)
            )
                yield return $"it has orders of '{stranger}', who is not a holder";
        }
    }
}
