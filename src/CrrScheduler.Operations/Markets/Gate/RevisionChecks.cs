using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Ledger;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Eligibility;
using NodaTime;

namespace CrrScheduler.Operations.Markets.Gate;

/// <summary>Holds a whole correction against what has changed since its causes were first published: standing, credit and the grid.</summary>
internal sealed class RevisionChecks(
    GridChangeModels models,
    MarketInputs inputs,
    RevisionCredit credit,
    Wheeling wheeling
)
{
    public async Task<List<Breach>> OfAsync(
        IReadOnlyList<LedgerChange> revisions,
        LedgerHistory before,
        LedgerHistory after
    )
    {
        List<Breach> added =
        [
            .. revisions.SelectMany(revision => Standing(before.Find(revision.Cause)!, after.Find(revision.Cause)!)),
            .. await credit.BreachesAsync(revisions, before, after),
            .. await FeasibleAsync(revisions, before, after),
        ];
        // These amounts are on top of the last revision's, so its override must not cover them.
        return
        [
            .. added.Select(breach =>
                breach with
                {
                    Subject = $"revision {after.Find(breach.Cause)!.Revision}, {breach.Subject}",
                }
            ),
            .. await PrepaidAsync(revisions, before),
        ];
    }

    /// <summary>A seller or a migration's loser that gets CRRs back has no row of its own to show it.</summary>
    private static IEnumerable<Breach> Standing(IssuedBatch was, IssuedBatch now) =>
        StandingCheck.Of(now.Cause, now.GainsOver(was), [.. now.Barred.Except(now.Gains.Select(crr => crr.Holder))]);

    private async Task<List<Breach>> PrepaidAsync(IReadOnlyList<LedgerChange> revisions, LedgerHistory before)
    {
        var found = new List<Breach>();
        foreach (var revision in revisions)
        {
            if (MarketName.TryParse(revision.Cause, out var tier) && tier.Kind == MarketKind.Allocation)
                found.AddRange(
                    Breach.Beyond(
                        await wheeling.UnpaidAsync(tier, revision.Crrs),
                        await wheeling.UnpaidAsync(tier, before.Find(revision.Cause)!.Crrs)
                    )
                );
        }

        return found;
    }

    /// <summary>Revised awards were cleared on the grid of their day. They must also fit each grid that has taken its place.</summary>
    private async Task<List<Breach>> FeasibleAsync(
        IReadOnlyList<LedgerChange> revisions,
        LedgerHistory before,
        LedgerHistory after
    )
    {
        var calendar = await inputs.CalendarAsync();
        var first = revisions.Select(revision => after.Find(revision.Cause)!).MinBy(batch => batch.Number)!;
        var gridChanges = await models.NewGridsAsync(after.Batches.Where(batch => batch.Number > first.Number));
        var found = new List<Breach>();
        foreach (var (index, change) in gridChanges.Index())
        {
            var start = StartOf(change);
            var end =
                index + 1 < gridChanges.Count ? StartOf(gridChanges[index + 1]).PlusDays(-1) : LocalDate.MaxIsoValue;
            if (end < start)
                continue;

            var days = new Term(start, end);
            var was = before.Of(batch => batch.Number <= change.Number, days);
            var now = after.Of(batch => batch.Number <= change.Number, days);
            found.AddRange(
                FeasibleCheck
                    .OfRevision(first.Cause, await models.OfAsync(change), days, was, now, calendar.TimesOfUse)
                    .Select(breach => breach with { Subject = $"{breach.Subject}, after {change.Cause}" })
            );
        }

        return found;

        // An upgrade that earned its sponsor nothing has no CRR to date it by.
        LocalDate StartOf(IssuedBatch change) => change.FirstDay ?? calendar.DateOf(change.At);
    }
}
