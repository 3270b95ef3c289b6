using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Retirement;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Markets.Reissuing;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.AfterMarket.GridChanges;

/// <summary>
/// Retires a generator or an intertie: proposes where its CRRs should go, and publishes what the operator confirms.
/// </summary>
internal sealed class RetirementDesk(
    CrrDb db,
    MarketInputs inputs,
    ModelReissues reissues,
    Outbox outbox,
    AuditLog audit
)
{
    public static Table Mapping(IEnumerable<RetiredNode> nodes) =>
        Table.Of("retired,replacement,effective,retested", nodes, node =>
            [node.Node, node.Replacement, node.Effective, node.Retested]
        );

    public Task<List<RetiredNode>> AllAsync() =>
        db.Set<RetiredNode>().AsNoTracking().OrderBy(node => node.Effective).ThenBy(node => node.Node).ToListAsync();

    /// <summary>The biddable nodes, the electrically nearest first.</summary>
    public async Task<IReadOnlyList<Neighbour>> ProposeAsync(string node)
    {
        var model = await inputs.ModelAsync();
        return NodeRetirement.NearestTo(Biddable(node, model), model);
    }

    /// <summary>
    /// No model released from now on allows orders at the node. Its CRRs move after the auction for <paramref name="month"/>.
    /// </summary>
    public Task ConfirmAsync(string node, string replacement, ProcessId month, bool gridChanged, Decision decision) =>
        db.WithMarketLockAsync(async () =>
        {
            var model = await inputs.ModelAsync();
            var step = Step.KeyOf(month, Steps.GridChanges);
            var retirement = new NodeRetirement(
                Biddable(node, model).Name,
                Biddable(replacement, model).Name,
                month.Term.Start
            );
            if (retirement.Node == retirement.Replacement)
                throw new BadInputException(replacement, "a node cannot replace itself");
            if (await db.Set<RetiredNode>().AnyAsync(each => each.Node == retirement.Node))
                throw new BadInputException(FaultCodes.AlreadyDone, retirement.Node, "it is already retired");
            if (!await db.Set<Step>().AnyAsync(each => each.Id == step && each.State != StepState.Succeeded))
                throw new BadInputException(month.Title, "expected a planned month whose auction is not over");

            db.Add(
                new RetiredNode(
                    retirement.Node,
                    retirement.Replacement,
                    retirement.Effective,
                    gridChanged,
                    decision.Reason
                )
            );
            await db.SaveChangesAsync();
            await inputs.History.AsOneChangeAsync($"The retirement of {retirement.Node}", () =>
                inputs.SetModelAsync(model, decision.Actor)
            );
            audit.Record(
                decision.Actor,
                NodeReplacements.AuditAction,
                retirement.Node,
                $"to {retirement.Replacement} from {month}: {decision.Reason}"
            );
            outbox.NotifyEveryone(
                $"retirement/{retirement.Node}",
                Topic.Releases,
                $"{retirement.Node} retires",
                $"From the start of {month.Title}, CRRs at {retirement.Node} are at {retirement.Replacement}."
                    + (gridChanged ? " The grid changes too, so they will be retested and may be reduced." : "")
            );
            if (gridChanged)
                await reissues.AskForAsync(
                    $"retirement/{retirement.Node}",
                    $"the retirement of {retirement.Node}",
                    month
                );
        });

    private static PNode Biddable(string name, NetworkModel model)
    {
        var nodes = model.PNodes.Where(NodeRetirement.IsBiddable).ToDictionary(node => node.Name);
        var names = new Names("generator or intertie", nodes.Keys);
        return names.TryFind(name.Trim(), out var found)
            ? nodes[found]
            : throw new BadInputException("location", names.Unknown(name));
    }
}
