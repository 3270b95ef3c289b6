using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Trades;
using CrrScheduler.Operations.AfterMarket.Trades;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Markets.Credit;
using CrrScheduler.Operations.Markets.Submissions;
using CrrScheduler.Tests.Web;
using static CrrScheduler.Tests.TestMarket;

namespace CrrScheduler.Tests.Credit;

/// <summary>A market whose March auction has just opened. Tests that share one each bring their own holders.</summary>
public sealed class OpenAuction : IAsyncLifetime
{
    internal static readonly MarketName Auction = new(March, Stage.Auction);

    private int holders;

    internal TestSite Site { get; private set; } = null!;

    internal TestMarket Market => Site.Market;

    /// <summary>The path to a LAP that is expected to earn most, on-peak in March.</summary>
    internal PathMargin Path { get; private set; } = null!;

    /// <summary>10 MW against that path: they are expected to cost, and so need credit.</summary>
    internal Lot Costly => new(Path.Sink, Path.Source, new Mw(10_000), TimeOfUse.On, March.Term.Start, March.Term.End);

    /// <summary>What <see cref="Costly"/> adds to a requirement, to within rounding.</summary>
    internal decimal Cost { get; private set; }

    public async Task InitializeAsync()
    {
        Site = await TestSite.StartAtAsync(
            "2027-03/auction-window/open",
            scenario: null,
            "--Site:SubmissionsPerMinute=100000"
        );
        var paths = await Market.UseAsync(
            (PostedMargins margins) =>
                margins.ListAsync("2027_M03", TimeOfUse.On, source: null, new LocationMap(Small(March).Model).Laps[0])
        );
        Path = paths.MaxBy(path => path.HistoricalMean)!;
        var reverse = await Market.UseAsync(
            (PostedMargins margins) => margins.ListAsync("2027_M03", TimeOfUse.On, Path.Sink, Path.Source)
        );
        Cost = 10 * (reverse[0].Margin - reverse[0].ExpectedValue);
    }

    public async Task DisposeAsync() => await Site.DisposeAsync();

    internal async Task<string> HolderAsync(decimal collateral, Lot? holding = null)
    {
        var id = $"HOLDER_{Interlocked.Increment(ref holders)}";
        await Market.UseAsync(
            (ParticipantDesk desk) =>
                desk.SaveAsync(
                    new Participant
                    {
                        Id = id,
                        Name = id,
                        Kind = ParticipantKind.Trader,
                        Registered = true,
                    },
                    "test"
                )
        );
        if (collateral > 0)
            await PostAsync(id, CollateralKind.Received, collateral);
        if (holding is { } lot)
            await Market.IssueAsync(
                new Crr(id, id, lot.Source, lot.Sink, lot.Mw, Hedge.Obligation, lot.Tou, lot.Term, Origin.Auction)
            );
        return id;
    }

    internal Task PostAsync(string holder, CollateralKind kind, decimal dollars) =>
        Market.UseAsync(
            (CreditDesk desk) => desk.PostAsync(holder, kind, decimal.Round(dollars, 2), $"{kind} {dollars}", Decision)
        );

    internal Task<CreditReport> ReportAsync(string holder) =>
        Market.UseAsync((CreditPositions book) => book.ReportAsync(holder));

    /// <summary>A flat bid for <see cref="Path"/>.</summary>
    internal Task BuyAsync(string holder, decimal mw, decimal price, string name = "main") =>
        BidAsync(holder, name, $"{name},on,buy,{Path.Source},{Path.Sink}", mw, price);

    internal Task OfferAsync(string holder, Lot lot, decimal price = 0) =>
        BidAsync(holder, "offers", $"S,on,sell,{lot.Source},{lot.Sink}", lot.Mw.Value, price);

    internal Task BidAsync(string holder, string name, string row, decimal mw, decimal price) =>
        Market.UseAsync(
            (PortfolioDesk desk) =>
                desk.SubmitAsync(
                    Auction,
                    holder,
                    name,
                    Csv($"id,tou,side,source,sink,mw,price\n{row},0,{price}\n{row},{mw},{price}"),
                    "user"
                )
        );

    internal Task<Trade> ProposeAsync(string seller, string buyer, Lot lot) =>
        Market.UseAsync((TradeDesk desk) => desk.ProposeAsync(seller, Side.Sell, buyer, lot, "user"));

    internal Task<Trade> ConfirmAsync(Trade trade) =>
        Market.UseAsync((TradeDesk desk) => desk.ConfirmAsync(trade.Id, trade.Counterparty, "user"));

    internal static async Task<string> RefusalAsync(Func<Task> attempt) =>
        (await Assert.ThrowsAsync<BadInputException>(attempt)).Message;

    /// <summary>Starts the attempts together. Each must pass or be refused.</summary>
    internal static async Task<int> PassingAsync(params Func<Task>[] attempts)
    {
        var faults = await Task.WhenAll(attempts.Select(attempt => Record.ExceptionAsync(() => Task.Run(attempt))));
        Assert.All(faults.OfType<Exception>(), fault => Assert.IsType<BadInputException>(fault));
        return faults.Count(fault => fault is null);
    }
}

[CollectionDefinition(nameof(OpenAuction))]
public sealed class SharedOpenAuction : ICollectionFixture<OpenAuction>;
