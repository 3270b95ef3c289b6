using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Tests.Ledger.Model.Checks;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Ledger.Model.Operations;

/// <summary>Collateral that comes and goes, and holders that lose and regain their standing.</summary>
internal sealed class CreditOperations(Sequence sequence)
{
    private readonly Dice _dice = sequence.Dice;
    private readonly TestMarket _market = sequence.Market;
    private readonly MarketModel _model = sequence.Model;
    private int _postings;

    public OperationKind[] Kinds =>
        [
            new("receive collateral", 14, Receive) { IsNeeded = true },
            new("return collateral", 7, Return),
            new("let collateral lapse", 5, Lapse),
            new("deregister", 2, () => For(Exposed(), holder => RegisterAsync(holder, false))),
            new("register", 5, () => For(Returning(), holder => RegisterAsync(holder, true))) { IsNeeded = true },
            new("declare a default", 2, () =>
                For(Exposed(), holder =>
                    _market.UseAsync((CreditDesk desk) => desk.DeclareDefaultAsync(holder, Decision))
                )
            ),
            new("cure a default", 10, () =>
                For(_dice.Pick(_model.InDefault), holder =>
                    _market.UseAsync((CreditDesk desk) => desk.CureAsync(holder, Decision))
                )
            )
            {
                IsNeeded = true,
            },
            new("end an agreement", 1, () =>
                For(_dice.Pick(_model.InDefault), holder =>
                    _market.UseAsync((CreditDesk desk) => desk.EndAgreementAsync(holder, Decision))
                )
            ),
        ];

    private static Operation? For(string? holder, Func<string, Task> act) =>
        holder is null ? null : new(holder, () => act(holder));

    /// <summary>Mostly a holder whose orders still wait for their results.</summary>
    private string? Exposed() =>
        _dice
            .Pick(
                _model.Orders.Portfolios.Where(each =>
                    !sequence.Workflow.IsDone(each.Market.Process, each.Market.ResultsStep)
                )
            )
            ?.Owner
        ?? (_dice.Percent(40) ? _dice.OneOf(SmallGrid.Holders) : null);

    /// <summary>The newcomer takes its time, so that the ISO holds CRRs for it through an auction.</summary>
    private string? Returning() =>
        _dice.Pick(_model.Unregistered.Where(holder => holder != SmallGrid.Newcomer || _dice.Percent(12)));

    private async Task RegisterAsync(string holder, bool registered) =>
        await _market.UseAsync(
            (ParticipantDesk desk) => desk.ChangeAsync(holder, new(Registered: registered), Decision.Actor)
        );

    private Operation? Receive() =>
        For(
            _dice.Pick(
                SmallGrid.Holders.Where(holder =>
                    _model.Collateral[holder] < 1_500_000 || _model.InDefault.Contains(holder)
                )
            ),
            holder => PostAsync(holder, CollateralKind.Received, 100_000 * _dice.Between(5, 25))
        );

    private Operation? Lapse() =>
        Exposed() is { } holder && _model.Collateral[holder] >= 10
            ? new(holder, () =>
                PostAsync(
                    holder,
                    CollateralKind.Lapsed,
                    decimal.Floor(_model.Collateral[holder] * _dice.OneOf(0.5m, 0.9m, 1))
                )
            )
            : null;

    /// <summary>All that the product calls free, or a dollar more.</summary>
    private Operation? Return() => For(Exposed() ?? _dice.OneOf(SmallGrid.Holders), async holder =>
        {
            var position = await _market.UseAsync((CreditPositions credit) => credit.PositionAsync(holder));
            await PostAsync(
                holder,
                CollateralKind.Returned,
                Math.Max(1, decimal.Floor(position.Free) + (_dice.Percent(15) ? 1 : 0))
            );
            await _model.Money.ReturnedAsync(
                holder,
                sequence.Markets.Where(each => sequence.Workflow.IsOpen(each.Process, each.WindowStep))
            );
        });

    private async Task PostAsync(string holder, CollateralKind kind, decimal dollars)
    {
        sequence.Note($"${dollars} of ${_model.Collateral[holder]}");
        await _market.UseAsync(
            (CreditDesk desk) => desk.PostAsync(holder, kind, dollars, $"posting {++_postings}", Decision)
        );
    }
}
