using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.AfterMarket.Corrections;
using CrrScheduler.Operations.Edges.Desk;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Studies;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Tests.Ledger.Model.Checks;
using Microsoft.Extensions.DependencyInjection;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Ledger.Model.Operations;

/// <summary>Corrections are worked out by one operation and published by a later one, with anything in between.</summary>
internal sealed class CorrectionOperations(Sequence sequence, MigrationOperations migrations)
{
    private readonly Dice _dice = sequence.Dice;
    private readonly TestMarket _market = sequence.Market;
    private readonly MarketModel _model = sequence.Model;
    private Correction? _waiting;

    public OperationKind[] Kinds =>
        [
            new("correct with nothing changed", 3, () => Request(market => WorkOutAsync(new(market), []))),
            new("correct on the reissued model", 12, () =>
                Request(market => WorkOutAsync(new(market) { OnReissuedModel = true }, []), _model.Reissued)
            ),
            new("correct an edited case", 6, () => Request(EditAsync)),
            new("annul a market", 1, () => _dice.Percent(50) ? Request(AnnulAsync) : null),
            new("correct a migration", 3, CorrectMigration),
            new("publish a correction", 300, Publish) { IsNeeded = true },
        ];

    private Operation? Request(Func<MarketName, Task> request, List<ProcessId>? among = null) =>
        _waiting is null
        && _dice.Pick(
            sequence.Markets.Where(each =>
                among?.Contains(each.Process) != false
                && !_model.Cancelled.Contains(each)
                && sequence.Workflow.IsDone(each.Process, each.ResultsStep)
            )
        )
            is { } market
        && (!IsAwaited(market.Process) || _dice.Percent(8))
            ? new($"{market}", () => request(market))
            : null;

    /// <summary>A correction must wait for a market under way that may rest on it.</summary>
    private bool IsAwaited(ProcessId process) =>
        sequence.Markets.Any(each =>
            each.Process.Term.Overlaps(process.Term)
            && sequence.Workflow.HasOpened(each.Process, each.WindowStep)
            && !sequence.Workflow.IsDone(each.Process, each.ResultsStep)
        );

    /// <summary>An operator's edit may be a slip: too many MW, an option, or an order of someone who could not have made it.</summary>
    private async Task EditAsync(MarketName market)
    {
        var period = Opening.Calendar.PeriodsOf(market.Process)[0];
        var frozen = await _market.UseAsync(
            async (ClearedMarkets cleared) => await cleared.CaseAsync((await cleared.PublishedAsync(market))[0])
        );
        var inCase = frozen.Bids.Select(bid => bid.Id).Concat(frozen.Nominations.Select(each => each.Id)).ToHashSet();
        var order = _dice.Pick(_model.Orders.In(market).Where(each => inCase.Contains(each.CaseId)));
        var edit =
            order is not null && _dice.Percent(70)
                ? order with
                {
                    Mw = order.Mw.Share(_dice.OneOf(0, 0.3m, 0.6m, 1.5m, 10)),
                }
                : new ModelOrder(
                    _model.Orders.NextId(),
                    market,
                    _dice.OneOf(SmallGrid.Holders),
                    period,
                    TimeOfUse.On,
                    _dice.OneOf(SmallGrid.Nodes),
                    _dice.OneOf(SmallGrid.South, SmallGrid.South, SmallGrid.SubLap, "LOAD_4"),
                    Mw.Truncate(_dice.Between(5, 60))
                )
                {
                    Price = _dice.Between(0, 4000),
                    Side = _dice.OneOf(Side.Buy, Side.Buy, Side.Sell),
                    Hedge = _dice.Percent(20) ? Hedge.Option : Hedge.Obligation,
                };
        sequence.Note($"edited: {edit}");
        ModelOrder[] added = edit.Mw > Mw.Zero ? [edit] : [];
        var edited =
            market.Kind == MarketKind.Auction
                ? frozen with
                {
                    Bids =
                    [
                        .. frozen.Bids.Where(bid => bid.Id != edit.CaseId),
                        .. added.Select(each => each.AsBid(each.CaseId)),
                    ],
                }
                : frozen with
                {
                    Nominations =
                    [
                        .. frozen.Nominations.Where(each => each.Id != edit.CaseId),
                        .. added.Select(each => each.AsNomination(each.CaseId)),
                    ],
                };
        await WorkOutAsync(new(market) { Edit = edit }, new() { [$"{period}-on"] = edited });
    }

    /// <summary>With no order left, the model finds any award that the correction leaves.</summary>
    private async Task AnnulAsync(MarketName market)
    {
        var study = await _market.UseAsync((Annulments annulments) => annulments.RequestAsync(market, Decision));
        if ((await OutcomeAsync(study)).ChangesLedger)
            _waiting = new(market) { Study = study.Id, Published = () => _model.Orders.Void(market) };
    }

    private Operation? CorrectMigration()
    {
        if (
            _waiting is not null
            || migrations.Mistake() is not var (process, request, description)
            || (IsAwaited(ProcessId.Annual(process.Year)) && _dice.Percent(80))
        )
            return null;

        return new($"{process}: {description}", async () =>
        {
            var study = await _market.UseAsync(
                (MigrationCorrectionDesk desk) => desk.RequestAsync(process, request, Decision)
            );
            if ((await OutcomeAsync(study)).ChangesLedger)
                _waiting = new(study.Market) { Study = study.Id };
        });
    }

    private async Task WorkOutAsync(Correction correction, Dictionary<string, MarketCase> cases)
    {
        if (correction.OnReissuedModel)
            _model.Reissued.Remove(correction.Market.Process);

        var study = await _market.UseAsync(
            (CorrectionDesk desk) => desk.RequestAsync(correction.Market, cases, correction.OnReissuedModel, Decision)
        );
        var outcome = await OutcomeAsync(study);
        if (outcome.ChangesLedger)
        {
            if (correction is { OnReissuedModel: false, Edit: null } && !_model.HoldingsChanged)
                throw new FindingException(
                    "unchanged",
                    $"no input has changed, and the correction has these: {string.Join("; ", outcome.Inputs)}"
                );

            _waiting = correction with
            {
                Study = study.Id,
                Published = correction.OnReissuedModel
                    ? await _model.CorrectingOnLatestModelAsync(correction.Market)
                    : null,
            };
        }
    }

    private async Task<StudyOutcome> OutcomeAsync(Study study)
    {
        await _market.UseAsync(
            (IServiceProvider services) =>
                ActivatorUtilities.CreateInstance<StudyJobs>(services).RunAsync(study.Id, CancellationToken.None)
        );
        var done = await _market.UseAsync((StudyStore studies) => studies.GetAsync(study.Id, participant: null));
        sequence.Note(
            $"{done.State}, {done.Outcome.Clearings.Count} clearings. {string.Join(' ', done.Outcome.Remarks.Take(3))}"
        );
        if (done.State == StudyState.Failed)
        {
            // The job keeps the exception to itself. Working it out again tells a refusal from a defect.
            await _market.UseAsync(
                (IServiceProvider services) =>
                    services.GetRequiredKeyedService<IStudyWork>(study.Kind).WorkOutAsync(study, CancellationToken.None)
            );
            throw new FindingException(
                "repeatable",
                $"the correction failed once, and not again: {done.Outcome.Remarks[0]}"
            );
        }

        return done.Outcome;
    }

    private Operation? Publish() => _waiting is not { } correction ? null : new($"{correction.Market}", async () =>
            {
                _waiting = null;
                await _market.UseAsync(
                    (CorrectionPublisher publisher) => publisher.PublishAsync(correction.Study, Decision.Actor)
                );
                if (correction.Edit is { } edit)
                    _model.Orders.Edit(edit);

                correction.Published?.Invoke();
            });

    private sealed record Correction(MarketName Market)
    {
        public bool OnReissuedModel { get; init; }

        public ModelOrder? Edit { get; init; }

        public Guid Study { get; init; }

        public Action? Published { get; init; }
    }
}
