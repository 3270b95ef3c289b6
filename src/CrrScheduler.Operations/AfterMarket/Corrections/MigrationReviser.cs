using CrrScheduler.Market;
using CrrScheduler.Market.LoadMigration;
using CrrScheduler.Operations.AfterMarket.LoadMigration;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Markets.Gate;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Studies;

namespace CrrScheduler.Operations.AfterMarket.Corrections;

/// <summary>What a correction does to load migrations besides their CRRs: their inputs, the load that moved, and statements.</summary>
internal sealed class MigrationReviser(
    FileStore files,
    MigrationRecount recounts,
    MigrationStatements statements,
    MigrationReplay moves,
    MigrationInputs inputs,
    MovedLoad load,
    TierLimits limits,
    Outbox outbox
)
{
    /// <summary>Gives a replay the losses that corrected inputs change, and its preview the reasons.</summary>
    public async Task BeginAsync(Replay replay)
    {
        if (await CorrectionOfAsync(replay.Study) is not { } correction)
            return;
        var recount = await recounts.OfAsync(correction);
        load.Corrected = recount.Load;
        replay.Inputs.AddRange(await inputs.ChangedByAsync(correction));
        replay.Remarks.AddRange(
            (correction.Filing?.Warnings ?? []).Select(warning => $"In the corrected filing, {warning}")
        );
        foreach (var (cause, losses) in await ChangedLossesAsync(replay.Study, recount))
        {
            if (replay.Published.Find(cause) is null)
                throw new BadInputException(
                    cause,
                    "it moved nothing, and so has no place in the ledger to revise; report its transfers in the next filing"
                );
            replay.Losses[cause] = losses;
            replay.Inputs.AddRange(
                MigrationInputs.OfShares(
                    cause,
                    await statements.LossesAsync(MigrationReplay.EffectiveDateOf(cause)),
                    losses
                )
            );
        }
    }

    /// <summary>Stores a migration's corrected inputs. The gate judges later limits by them, so this comes first.</summary>
    /// <returns>By cause, the losses that change.</returns>
    public async Task<Dictionary<string, List<LoadLoss>>> KeepAsync(Study study, string actor)
    {
        if (await CorrectionOfAsync(study) is not { } correction)
            return [];
        var recount = await recounts.OfAsync(correction);
        var losses = await ChangedLossesAsync(study, recount);
        load.Corrected = recount.Load;
        await limits.CorrectEligibleAsync();
        await recounts.KeepAsync(correction, recount);
        load.Corrected = null;
        if (correction.Filing is { } filing)
        {
            outbox.Notify(
                correction.Udc,
                $"{study.Cause}/filing/{recount.Filings[0].Version}",
                Topic.Migration,
                $"Your {Filings.TitleOf(correction.Process)} is {(filing.IsWithdrawn ? "withdrawn" : "corrected")}",
                $"By {actor}. Reason: {study.About}"
            );
        }

        return losses;
    }

    /// <param name="history">With the changes.</param>
    public async Task SendStatementsAsync(
        IEnumerable<LedgerChange> changes,
        LedgerHistory history,
        Dictionary<string, List<LoadLoss>> recounted
    )
    {
        foreach (var change in changes.Where(change => Causes.KindOf(change.Cause) == CauseKind.Migration))
        {
            var effective = MigrationReplay.EffectiveDateOf(change.Cause);
            var losses = recounted.GetValueOrDefault(change.Cause) ?? await statements.LossesAsync(effective);
            await statements.SendAsync(
                effective,
                losses,
                await moves.MovesAsync(history.Find(change.Cause)!, history, losses),
                change.Revision,
                change.Reason
            );
        }
    }

    /// <returns>Null where no input of a migration changes.</returns>
    private async Task<MigrationCorrection?> CorrectionOfAsync(Study study) =>
        study.Migration is { } run
        && await files.ValueAsync<MigrationCorrection>(run.File) is var correction
        && (correction.Filing is not null || correction.WithdrawnMoves.Count > 0)
            ? correction
            : null;

    /// <summary>The corrected run is always among them, so that each change of its inputs has a revision.</summary>
    private async Task<Dictionary<string, List<LoadLoss>>> ChangedLossesAsync(Study study, Recount recount)
    {
        var changed = new Dictionary<string, List<LoadLoss>>();
        foreach (var (effective, own) in recount.Losses)
        {
            var before = await statements.LossesAsync(effective);
            var after = MigrationStatements.InOrder(before.Where(loss => loss.Udc != recount.Udc.Id).Concat(own));
            if (effective == study.Migration!.Effective || !StoredValues.AreSame(before, after))
                changed[Migration.NameOf(effective)] = after;
        }

        return changed;
    }
}
