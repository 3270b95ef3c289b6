namespace CrrScheduler.Market.Tests;

public sealed class CoveredOffersTests
{
    [Fact]
    public void Offers_are_cut_where_their_holder_runs_out()
    {
        var year = Term.OfYear(2027);
        Crr[] held = [new("C", "LSE", "GEN", "LAP", Mw.Truncate(40), Hedge.Obligation, TimeOfUse.On, year, Origin.Seasonal)];
        var purchase = Offer("D") with { Side = Side.Buy };

        var covered = CoveredOffers.Of([Offer("A"), Offer("B"), Offer("C"), purchase], held, year, TimeOfUse.On);

        // A takes 30 of the 40 MW. A third of the way along B's curve the price is $13.333.
        Assert.Equal(["A", "B", "D"], covered.Select(bid => bid.Id));
        Assert.Equal(Offer("A").Points, covered[0].Points);
        Assert.Equal([new(Mw.Zero, 10), new(Mw.Truncate(10), 13.34m)], covered[1].Points);

        static Bid Offer(string id) => new(id, "LSE", Side.Sell, "GEN", "LAP", [new(Mw.Zero, 10), new(Mw.Truncate(30), 20)]);
    }
}
