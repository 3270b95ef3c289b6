namespace CrrScheduler.Market.Tests;

public sealed class CoveredOffersTests
{
    private static readonly Term Year = Term.OfYear(2027);

    [Fact]
    public void Offers_are_cut_where_their_holder_runs_out()
    {
        var purchase = Offer("D") with { Side = Side.Buy };

        var covered = CoveredOffers.Of(
            [Offer("A"), Offer("B"), Offer("C"), purchase],
            new Dictionary<string, Mw>(),
            Held(40),
            Held(40),
            Year,
            TimeOfUse.On
        );

        // A takes 30 of the 40 MW. A third of the way along B's curve the price is $13.333.
        Assert.Equal(["A", "B", "D"], covered.Select(bid => bid.Id));
        Assert.Equal(Offer("A").Points, covered[0].Points);
        Assert.Equal([new(Mw.Zero, 10), new(Mw.Truncate(10), 13.34m)], covered[1].Points);
    }

    /// <summary>Of two offers of 30 MW, the second sold 25.</summary>
    [Theory]
    [InlineData(60, 60, 30, 30)]
    [InlineData(60, 35, 10, 25)]
    [InlineData(60, 5, 0, 25)]
    [InlineData(20, 5, 0, 20)]
    public void A_sale_stands_whatever_was_traded_since_and_cannot_grow_into_that(
        int then,
        int now,
        int first,
        int second
    )
    {
        var sold = new Dictionary<string, Mw> { ["B"] = Mw.Truncate(25) };

        var covered = CoveredOffers
            .Of([Offer("A"), Offer("B")], sold, Held(then), Held(now), Year, TimeOfUse.On)
            .ToDictionary(bid => bid.Id, bid => bid.Mw.Value);

        Assert.Equal((first, second), (covered.GetValueOrDefault("A"), covered["B"]));
    }

    private static Crr[] Held(int mw) =>
        [new("C", "LSE", "GEN", "LAP", Mw.Truncate(mw), Hedge.Obligation, TimeOfUse.On, Year, Origin.Seasonal)];

    private static Bid Offer(string id) =>
        new(id, "LSE", Side.Sell, "GEN", "LAP", [new(Mw.Zero, 10), new(Mw.Truncate(30), 20)]);
}
