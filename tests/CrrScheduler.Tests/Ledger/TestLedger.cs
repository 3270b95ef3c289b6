using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Releases;
using CrrScheduler.Operations.AfterMarket.Corrections;
using CrrScheduler.Operations.AfterMarket.Trades;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Edges.Auditing;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Markets.Eligibility;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Markets.Reissuing;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Markets.Submissions;
using CrrScheduler.Operations.Studies;
using CrrScheduler.Tests.GridChanges;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Ledger;

/// <summary>What the ledger's tests do to a market.</summary>
internal static class TestLedger
{
    public const string OnPeak = "2027_M03-on";

    public static readonly MarketName Tier1 = new(March, Stage.Tier1);
    public static readonly MarketName Tier2 = new(March, Stage.Tier2);
    public static readonly MarketName Auction = new(March, Stage.Auction);
    public static readonly LocationMap Map = new(TestGrid.Basis);

    public static Task<List<Crr>> HeldAsync(this TestMarket market, Term? days = null) =>
        market.UseAsync((CrrLedger ledger) => ledger.DuringAsync(days ?? March.Term));

    public static Task<MarketCase> CaseAsync(this TestMarket market, MarketName name, int clearing = 0) =>
        market.UseAsync(
            async (ClearedMarkets cleared) => await cleared.CaseAsync((await cleared.PublishedAsync(name))[clearing])
        );

    /// <summary>Requests a correction, and waits until it is worked out.</summary>
    public static async Task<Study> CorrectAsync(
        this TestMarket market,
        MarketName name,
        MarketCase? edited = null,
        bool reissued = false,
        string slot = OnPeak
    )
    {
        var cases = edited is null ? [] : new Dictionary<string, MarketCase> { [slot] = edited };
        var study = await market.UseAsync((CorrectionDesk desk) => desk.RequestAsync(name, cases, reissued, Decision));
        await UntilAsync(async () =>
            (study = await market.UseAsync((StudyStore store) => store.GetAsync(study.Id, null))).State
            != StudyState.Waiting
        );
        Assert.True(study.State == StudyState.Done, string.Join('\n', study.Outcome.Remarks));
        return study;
    }

    public static Task PublishAsync(this TestMarket market, Study study, string? overrideReason = null) =>
        market.UseAsync(
            (CorrectionPublisher publisher) => publisher.PublishAsync(study.Id, Decision.Actor, overrideReason)
        );

    /// <param name="only">Null for every limit.</param>
    public static NetworkModel Scaled(NetworkModel model, double by, string? only = null) =>
        model with
        {
            Network = new Network(
                model.Network.Buses,
                [
                    .. model.Network.Branches.Select(line =>
                        (only ?? line.Name) == line.Name
                            ? line with
                            {
                                NormalMw = by * line.NormalMw,
                                EmergencyMw = by * line.EmergencyMw,
                            }
                            : line
                    ),
                ]
            ),
            Interfaces =
            [
                .. model.Interfaces.Select(limit =>
                    (only ?? limit.Name) == limit.Name
                        ? limit with
                        {
                            ForwardMw = by * limit.ForwardMw,
                            ReverseMw = by * limit.ReverseMw,
                        }
                        : limit
                ),
            ],
        };

    public static async Task ReissueAsync(this TestMarket market, NetworkModel model, ProcessId process)
    {
        await market.UseAsync((MarketInputs inputs) => inputs.SetModelAsync(model, Decision.Actor));
        await market.UseAsync(
            (ModelReissues reissues) =>
                reissues.ReissueAsync(process, ReleasedModels.VersionWithOutages(process), OutageChanges.None, Decision)
        );
    }

    public static async Task AddTraderAsync(this TestMarket market, string id, decimal collateral)
    {
        await market.UseAsync(
            (ParticipantDesk desk) =>
                desk.AddAsync(id, ParticipantKind.Trader, new ParticipantDetails(id, Registered: true), Decision.Actor)
        );
        await market.PostAsync(id, CollateralKind.Received, collateral);
    }

    public static Task PostAsync(this TestMarket market, string id, CollateralKind kind, decimal dollars) =>
        market.UseAsync((CreditDesk desk) => desk.PostAsync(id, kind, dollars, $"{kind} {dollars}", Decision));

    /// <param name="orders">Each as <c>id,tou,side,source,sink</c>, with its MW and its flat price.</param>
    public static Task BidAsync(
        this TestMarket market,
        string id,
        params (string Row, decimal Mw, decimal Price)[] orders
    ) =>
        market.UseAsync(
            (PortfolioDesk desk) =>
                desk.SubmitAsync(
                    Auction,
                    id,
                    "main",
                    Csv(
                        string.Join(
                            '\n',
                            orders
                                .Select(each => $"{each.Row},0,{each.Price}\n{each.Row},{each.Mw},{each.Price}")
                                .Prepend("id,tou,side,source,sink,mw,price")
                        )
                    ),
                    "user"
                )
        );

    /// <summary>The test LSE sells all that it holds on one path that it nominated in this case.</summary>
    public static async Task<Trade> TradeAwardAsync(this TestMarket market, MarketCase onPeak, string buyer)
    {
        var lot = (await market.UseAsync((TradeLots lots) => lots.TradableAsync(TestGrid.Lse))).First(each =>
            each.Tou == TimeOfUse.On
            && each.Mw.Value > 5
            && Map.TypeOf(each.Source) == LocationType.Generator
            && Map.LapOf(each.Sink) is not null
            && onPeak.Nominations.Any(order =>
                (order.Participant, order.Source, order.Sink) == (TestGrid.Lse, each.Source, each.Sink)
            )
        );
        var trade = await market.UseAsync(
            (TradeDesk desk) => desk.ProposeAsync(TestGrid.Lse, Side.Sell, buyer, lot, "user")
        );
        return await market.UseAsync((TradeDesk desk) => desk.ConfirmAsync(trade.Id, buyer, "user"));
    }

    /// <summary>An LSE's MW into a LAP, net of counterflows and of what it lost to migration.</summary>
    public static decimal Into(this IEnumerable<Crr> crrs, TierLimit limit, params Origin[] origins) =>
        crrs.Where(crr => crr.Beneficiary == limit.Participant && crr.Tou == limit.Tou && origins.Contains(crr.Origin))
            .Sum(crr =>
                Map.LapOf(crr.Sink) == limit.Lap ? crr.Mw.Value
                : Map.LapOf(crr.Source) == limit.Lap ? -crr.Mw.Value
                : 0
            );

    public static async Task<List<TierLimit>> LimitsAsync(this TestMarket market, ProcessId process, string step) =>
        [
            .. (await market.UseAsync((TierLimits limits) => limits.SheetsAsync(process)))
                .Where(sheet => sheet.Step == step)
                .SelectMany(sheet => sheet.Limits),
        ];

    public static Task<AuditResult> AuditAsync(this TestMarket market) =>
        market.UseAsync((LedgerAudit audit) => audit.RunAsync(Decision.Actor));

    public static async Task AssertAuditPassesAsync(this TestMarket market) =>
        Assert.Equal("", string.Join('\n', (await market.AuditAsync()).Breaches));
}
