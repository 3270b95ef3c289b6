using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Files;
using CrrScheduler.Files.Holdings;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Edges.Desk;
using CrrScheduler.Operations.Edges.Inputs;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Tests.Ledger.Model.Checks;
using Microsoft.EntityFrameworkCore;
using NodaTime;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Ledger.Model.Operations;

/// <summary>Markets that are skipped or cancelled, and imported holdings that are edited or taken back. Nothing is ever forced.</summary>
internal sealed class DeskOperations(Sequence sequence)
{
    /// <summary>More would leave too few markets for everything else.</summary>
    private const int MostCancellations = 2;

    private readonly Dice _dice = sequence.Dice;
    private readonly TestMarket _market = sequence.Market;
    private readonly MarketModel _model = sequence.Model;

    /// <summary>The imported holdings as the operator remembers them, by version.</summary>
    private readonly List<List<Crr>> _versions =
    [
        [],
        [.. SmallGrid.History()],
    ];
    private int _added;

    public OperationKind[] Kinds =>
        [
            new("skip or cancel a market", 1, Cancel),
            new("edit the imported holdings", 2, Edit),
            new("go back on the imported holdings", 2, GoBack),
        ];

    private Operation? Cancel() =>
        _model.Cancelled.Count < MostCancellations
        && _dice.Percent(50)
        && _dice.Pick(sequence.Markets.Where(each => !sequence.Workflow.IsDone(each.Process, each.ResultsStep)).Take(3))
            is { } market
            ? new($"{market}", async () =>
            {
                await _market.UseAsync(
                    async (MarketCancellations cancellations) =>
                        await cancellations.CancelAsync(
                            market,
                            (await cancellations.PreviewAsync(market)).Token,
                            Decision
                        )
                );
                _model.Cancelled.Add(market);
                _model.Orders.Void(market);
            })
            : null;

    /// <summary>Existing rights stay, because the model takes eligibility from them as they now stand.</summary>
    private Operation? Edit()
    {
        var days = new Term(sequence.Processes.Min(each => each.Term.Start).PlusMonths(-1), LocalDate.MaxIsoValue);
        if (
            _dice.Pick(
                _versions[^1].Where(crr => !crr.IsExistingRight && (crr.Term.Overlaps(days) || _dice.Percent(20)))
            )
            is not { } row
        )
            return null;

        var mw = row.Mw.Share(_dice.OneOf(0, 0.5m, 1.2m, 4));
        var isAdded = mw > Mw.Zero && _dice.Percent(30);
        var edited = isAdded
            ? row with
            {
                Id = $"ADDED_{++_added}",
                Mw = mw,
                Origin = Origin.Auction,
            }
            : row with
            {
                Mw = mw,
            };
        List<Crr> wanted =
        [
            .. _versions[^1].Where(crr => isAdded || crr != row),
            .. mw > Mw.Zero ? [edited] : Array.Empty<Crr>(),
        ];
        return new($"{edited.Id} to {mw} MW", () =>
            ChangeAsync(wanted, desk =>
                desk.SetAsync(
                    InputKind.Holdings,
                    [new InputFile("holdings.csv", CsvFile.Write(HoldingsFile.Table(wanted, withHub: true)))],
                    new InputRequest(Decision.Actor)
                )
            )
        );
    }

    private Operation? GoBack()
    {
        if (_versions.Count < 3)
            return null;
        var number = _dice.Between(1, _versions.Count - 2);
        return new($"to version {number}", () =>
            ChangeAsync(_versions[number], desk =>
                desk.RestoreAsync(InputKind.Holdings, number, new InputRequest(Decision.Actor, Decision.Reason))
            )
        );
    }

    private async Task ChangeAsync(List<Crr> wanted, Func<InputDesk, Task<InputChange>> change)
    {
        if ((await _market.UseAsync(change)).State == InputChangeState.InForce)
        {
            _versions.Add(wanted);
            _model.HoldingsChanged = true;
        }

        await _model.CheckAsync();
        var imported = _model
            .Ledger.Batches.Where(batch => batch.Kind is "test" or "import")
            .SelectMany(batch => batch.Crrs)
            .ToList();
        FindingException.ThrowIfAny(
            "published",
            [
                .. wanted.Except(imported).Select(crr => $"{crr} was imported, and is not in the ledger"),
                .. imported.Except(wanted).Select(crr => $"{crr} was taken back, and is in the ledger"),
            ]
        );
    }
}
