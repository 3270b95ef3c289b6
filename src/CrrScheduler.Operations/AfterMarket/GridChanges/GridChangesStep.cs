using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Cases;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Retirement;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Markets.Reissuing;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.AfterMarket.GridChanges;

/// <summary>
/// After a month's auction, runs the merchant upgrades that are due and moves the CRRs at retired nodes. Each change rests on
/// the ledger that the one before it left, so they are worked out under the market's lock.
/// </summary>
internal sealed class GridChangesStep(
    CrrDb db,
    FileStore files,
    MarketInputs inputs,
    MarketWindows windows,
    CrrLedger ledger,
    ModelReissues reissues,
    Outbox outbox
) : StepAction
{
    public override bool CarriesOut(ProcessId process, string step) => step == Steps.GridChanges;

    public override async Task<string> ApplyAsync(Step step)
    {
        // The runs can take minutes on a large grid, with no statement in between.
        await db.Database.ExecuteSqlRawAsync("SET LOCAL idle_in_transaction_session_timeout = '30min'");
        var month = step.Process;
        var rules = await inputs.RulesAsync();
        var done = new List<string>();
        var auctionStarts = (await inputs.CalendarAsync()).DateOf(
            (await windows.GetAsync(month, Steps.AuctionWindow)).Opens
        );
        foreach (
            var project in (await db.Set<MerchantProject>().Where(each => each.Start == null).ToListAsync())
                .Where(each => rules.Merchant.RunsAfter(auctionStarts, each.Upgrade.Energised))
                .OrderBy(each => (each.Upgrade.Energised, each.Name))
        )
        {
            done.Add(await RunAsync(project, month, rules));
        }

        var hasNewGrid = done.Count > 0;

        // Every month, because a market that was under way may have issued more at a retired node.
        var retired = await db.Set<RetiredNode>()
            .AsNoTracking()
            .Where(each => each.Effective <= month.Term.Start)
            .OrderBy(each => each.Node)
            .ToListAsync();
        done.AddRange(await MoveAsync(retired, month, rules));

        // The month's shortfalls are shared on its released model, which must have the grid that its CRRs now rest on.
        if (hasNewGrid || retired.Exists(node => node.Retested && node.Effective == month.Term.Start))
            await reissues.RefreshAsync(month);
        return done.Count == 0 ? "No upgrade is due, and no CRR is at a retired node." : string.Join(' ', done);
    }

    private static NetworkModel Offered(NetworkModel basis, MarketRules rules) =>
        basis with
        {
            CapacityFactor = (double)rules.Merchant.Capacity,
            BranchFactor = (double)(1 - rules.Capacity.BranchMargin),
            InterfaceFactor = (double)(1 - rules.Capacity.InterfaceMargin),
        };

    private Task<List<Crr>> HoldingsFromAsync(ProcessId month)
    {
        var start = month.Term.Start;
        return CrrLedger.CrrsAsync(ledger.NotEndedBefore(start));
    }

    private async Task<string> RunAsync(MerchantProject project, ProcessId month, MarketRules rules)
    {
        // Its model becomes the base model, and would silently undo any change made since.
        if ((await inputs.CurrentAsync(InputKind.NetworkModel))?.Folder != project.Basis)
            throw new BadInputException(
                $"upgrade {project.Name}",
                "the base model has changed since it was registered; register it again on the present one, or withdraw it"
            );

        var upgrade = project.Upgrade;
        var upgraded = await files.ReadAsync(project.Model, ModelFiles.Read);
        var asked = MerchantDesk.Read(
            await files.FileAsync(project.Nominations, "nominations"),
            upgraded,
            upgrade.Sponsor
        );
        var crrs = upgrade.Crrs(
            month.Term.Start,
            Offered(await inputs.ModelAsync(), rules),
            Offered(upgraded, rules),
            [.. asked.Select(each => each.Value)],
            await HoldingsFromAsync(month),
            rules.Merchant
        );
        await ledger.IssueAsync(project.Cause, crrs, AuditLog.System);
        await inputs.SetModelAsync(upgraded, AuditLog.System);
        project.Start = month.Term.Start;

        var outcome =
            $"Upgrade {project.Name} is in the network model, with {crrs.Count} CRRs for its sponsor from {month.Title}.";
        outbox.NotifyEveryone(
            project.Cause,
            Topic.Releases,
            $"Upgrade {project.Name} is in the network model",
            outcome
        );
        outbox.Notify(
            upgrade.Sponsor,
            project.Cause,
            Topic.Results,
            $"Your CRRs for upgrade {project.Name}",
            string.Join(
                '\n',
                crrs.Select(Line).DefaultIfEmpty("The upgrade adds no capacity on the paths that you nominated.")
            )
        );
        await reissues.AskForAsync(project.Cause, $"upgrade {project.Name}", month);
        return outcome;
    }

    /// <summary>All nodes at once: in turn, the first would take the room, and be tested beside CRRs about to leave.</summary>
    private async Task<IEnumerable<string>> MoveAsync(List<RetiredNode> retired, ProcessId month, MarketRules rules)
    {
        if (retired.Count == 0)
            return [];
        var replacements = new NodeReplacements(retired);
        var start = month.Term.Start;
        var retirements = retired.ConvertAll(node => new NodeRetirement(node.Node, replacements.Of(node.Node), start));
        var moves = (await HoldingsFromAsync(month)).ToLookup(crr => retirements.Exists(each => each.Moves(crr)));
        if (!moves[true].Any())
            return [];

        var isRetested = moves[true]
            .ToLookup(crr =>
                replacements.From(crr.Source).Concat(replacements.From(crr.Sink)).Any(node => node.Retested)
            );
        var kept = Moved(isRetested[false]);
        kept.AddRange(
            NodeRetirement.Retested(
                Moved(isRetested[true]),
                [.. moves[false], .. kept],
                Offered(await inputs.ModelAsync(), rules)
            )
        );
        var cause = $"{Causes.Retirement}{month}";
        await ledger.IssueAsync(cause, kept, AuditLog.System);
        await ledger.EndAsync(moves[true], start.PlusDays(-1), cause);
        foreach (var own in moves[true].Where(crr => crr.Holder != Crr.Iso).GroupBy(crr => crr.Holder))
        {
            var ways = retirements.Where(each => own.Any(each.Moves)).Select(Way);
            outbox.Notify(
                own.Key,
                cause,
                Topic.Results,
                $"Your CRRs have moved {string.Join(" and ", ways)}",
                string.Join(
                    '\n',
                    kept.Where(crr => crr.Holder == own.Key)
                        .Select(Line)
                        .DefaultIfEmpty("None of them fits or remains.")
                )
            );
        }

        return from retirement in retirements
            let crrs = moves[true].Where(retirement.Moves).ToList()
            where crrs.Count > 0
            select $"{crrs.Count} CRRs of {crrs.Sum(crr => crr.Mw)} MW moved {Way(retirement)}.";

        // Both ends of a CRR may retire.
        List<Crr> Moved(IEnumerable<Crr> crrs) =>
            retirements.Aggregate(crrs.ToList(), (before, each) =>
                [.. before.Where(crr => !each.Moves(crr)), .. each.Moved(before)]
            );

        static string Way(NodeRetirement retirement) => $"from {retirement.Node} to {retirement.Replacement}";
    }

    private static string Line(Crr crr) =>
        $"{crr.Source} to {crr.Sink}, {MarketTime.Format(crr.Tou)}, {crr.Term}: {crr.Mw} MW";
}
