using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Cases;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Merchant;
using CrrScheduler.Market.Releases;
using CrrScheduler.Market.SetAsides;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Markets.Clearings;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Studies;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.AfterMarket.Corrections;

/// <summary>What a published market is cleared on in a correction, before screening.</summary>
internal sealed class CorrectedCases(
    CrrDb db,
    FileStore files,
    MarketInputs inputs,
    ClearedMarkets cleared,
    MarketCases cases
)
{
    /// <summary>
    /// The run's case with its orders as they were submitted, or as an operator last corrected them. Its own case has them as
    /// screening cut them, and the next revision may give the MW back.
    /// </summary>
    public async Task<MarketCase> UncutAsync(ClearingRun run)
    {
        var corrections = await db.Set<Study>()
            .AsNoTracking()
            .Where(study => study.Market == run.Market && study.State == StudyState.Published)
            .ToListAsync();
        var uncut = corrections
            .Where(study => study.Cases.ContainsKey(run.Slot))
            .MaxBy(study => study.Outcome.LedgerMark)
            is { } last
            ? await files.ReadAsync(last.Cases[run.Slot], CaseFiles.Read)
            : await SubmittedAsync((await cleared.RunsAsync(run.Market)).Single(first => first.Slot == run.Slot));
        return await cleared.CaseAsync(run) with { Bids = uncut.Bids, Nominations = uncut.Nominations };
    }

    /// <summary>The fixed CRRs always come from the ledger, whatever an edited case says of them.</summary>
    public async Task<MarketCase> OfAsync(ClearingRun run, IssuedBatch batch, Replay replay)
    {
        var market = run.Market;
        var frozen = await cleared.CaseAsync(run);
        var edited =
            market.Process == replay.Study.Market.Process
            && replay.Study.Cases.GetValueOrDefault(run.Slot) is { } folder
                ? await files.ReadAsync(folder, CaseFiles.Read)
                : null;
        var days = market.Process.Term with { End = Term.OfYear(frozen.Years.Append(market.Process.Year).Max()).End };
        var held = replay.Ledger.FixedFor(replay.Next(batch), market.Process.IsAnnual ? days : market.Process.Term);
        var again = (market == replay.Study.Market && edited is not null ? edited : await UncutAsync(run)) with
        {
            Model = edited is null ? frozen.Model : await ModelAsync(run, frozen, edited.Model, replay),
            Fixed = await cases.FixedAsync(market, run.Period, run.Tou, held, frozen.Years),
            Years = frozen.Years,
        };
        if (
            market != (await cleared.MarketsAsync(market.Process)).WithSetAsides
            || (ModelDifference.AreSameGrid(frozen.Model, again.Model) && GridLoading.Same(frozen.Fixed, again.Fixed))
        )
            return again;

        var setAsides = SetAside.For(again.Model, run.Period, run.Tou, again.Fixed, await inputs.RulesAsync(batch.At));
        replay.SetAsides.AddRange(setAsides);
        return again with
        {
            Model = OfferedModel.WithSetAsides(again.Model, limit =>
                setAsides.FirstOrDefault(each => each.Interface == limit.Name)?.Mw ?? Mw.Zero
            ),
        };
    }

    /// <summary>A first clearing's case, with the orders whole again that were cut to fit a limit or a holding.</summary>
    private async Task<MarketCase> SubmittedAsync(ClearingRun first)
    {
        var frozen = await cleared.CaseAsync(first);
        var cut = first
            .Summary.Cuts.GroupBy(each => each.Order)
            .Where(order => order.All(each => each.Restorable && each.Participant != Crr.Iso))
            .Select(order => order.Key)
            .ToHashSet();
        if (cut.Count == 0)
            return frozen;

        var whole = (await cases.OrdersAsync(first.Market)).Into(frozen, first.Period, first.Tou);
        return frozen with
        {
            Bids = [.. whole.Bids.Where(bid => cut.Contains(bid.Id)).UnionBy(frozen.Bids, bid => bid.Id)],
            Nominations =
            [
                .. whole
                    .Nominations.Where(order => cut.Contains(order.Id))
                    .UnionBy(frozen.Nominations, order => order.Id),
            ],
        };
    }

    /// <summary>A corrected grid holds for the rest of its process. Each market keeps its own share of it.</summary>
    private async Task<NetworkModel> ModelAsync(ClearingRun run, MarketCase frozen, NetworkModel edited, Replay replay)
    {
        var corrected = (await cleared.PublishedAsync(replay.Study.Market)).Single(each => each.Slot == run.Slot);
        var before = (await cleared.CaseAsync(corrected)).Model;
        if (ModelDifference.AreSameGrid(before, edited) && !replay.Study.OnReissuedModel)
            return frozen.Model;

        // A later market keeps what reached its own grid in between, such as an upgrade. A reissue has all of that already.
        if (!replay.Study.OnReissuedModel && !ModelDifference.AreSameGrid(before, frozen.Model))
        {
            var both = new List<string>();
            edited = UpgradedModel.Merge(Whole(before), Whole(frozen.Model), Whole(edited), both);
            replay.Remarks.AddRange(
                both.Select(what => $"{run.Market.Title}, {run.Slot}, keeps its own {what}, which had changed by then.")
            );
        }

        var isSameShare =
            run.Market == replay.Study.Market
            || (run.Market.Stage != Stage.LongTerm && replay.Study.Market.Stage != Stage.LongTerm);
        var planned = await cleared.MarketsAsync(run.Market.Process);
        var model = isSameShare
            ? OfferedModel.WithShare(edited, planned.CapacityOf(run.Market) / planned.CapacityOf(replay.Study.Market))
            : edited with
            {
                CapacityFactor = frozen.Model.CapacityFactor,
            };
        var withheld = frozen.Model.Interfaces.ToDictionary(limit => limit.Name, limit => limit.SetAside);
        return OfferedModel.WithSetAsides(model, limit => withheld.GetValueOrDefault(limit.Name));

        static NetworkModel Whole(NetworkModel model) => OfferedModel.WithSetAsides(model, _ => Mw.Zero);
    }
}
