using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market.Markets;

namespace CrrScheduler.Tests.Ledger.Model.Checks;

/// <summary>A nomination, or a flat bid or offer. Its id is unique in its sequence.</summary>
internal sealed record ModelOrder(
    string Id,
    MarketName Market,
    string Owner,
    MarketPeriod Period,
    TimeOfUse Tou,
    string Source,
    string Sink,
    Mw Mw
)
{
    public Side Side { get; init; }

    public decimal Price { get; init; }

    public Hedge Hedge { get; init; }

    public string CaseId => $"{Owner}:{Id}";

    public bool IsOffer => Market.Kind == MarketKind.Auction && Side == Side.Sell;

    public Nomination AsNomination(string id) => new(id, Owner, Source, Sink, Mw, Hedge);

    public Bid AsBid(string id) =>
        new(id, Owner, Side, Source, Sink, [new(Mw.Zero, Price), new(Mw, Price)]) { Hedge = Hedge };

    public override string ToString() =>
        $"{CaseId} {Period} {Tou} {Source} to {Sink} {Mw} MW {(Market.Kind == MarketKind.Auction ? $"{Side} {Hedge} at ${Price}" : Hedge)}";
}

internal sealed record PortfolioKey(MarketName Market, string Owner, string Name);

/// <summary>The orders that the product has acknowledged, as their owners remember them.</summary>
internal sealed class ModelOrders
{
    private readonly List<(PortfolioKey? Portfolio, ModelOrder Order)> _standing = [];
    private int _count;

    public IEnumerable<PortfolioKey> Portfolios =>
        _standing.Select(each => each.Portfolio).OfType<PortfolioKey>().Distinct();

    public string NextId() => $"O{++_count}";

    public IEnumerable<ModelOrder> In(MarketName market) =>
        _standing.Select(each => each.Order).Where(order => order.Market == market);

    public IEnumerable<ModelOrder> In(PortfolioKey portfolio) =>
        _standing.Where(each => each.Portfolio == portfolio).Select(each => each.Order);

    public void Replace(PortfolioKey portfolio, List<ModelOrder> orders)
    {
        _standing.RemoveAll(each => each.Portfolio == portfolio);
        orders.ForEach(order => _standing.Add((portfolio, order)));
    }

    public void Void(MarketName market) => _standing.RemoveAll(each => each.Order.Market == market);

    /// <summary>Adds or changes an order, as a published correction did.</summary>
    public void Edit(ModelOrder order)
    {
        _standing.RemoveAll(each => each.Order.Id == order.Id);
        _standing.Add((null, order));
    }
}
