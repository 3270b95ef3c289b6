using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Clearing.Tests.Sweep;

/// <summary>What the fixed CRRs leave of the grid.</summary>
internal enum Room
{
    Open,

    /// <summary>They exceed many limits, which have no room at all.</summary>
    None,

    /// <summary>They are an earlier market's awards, so many limits have only what its rounding left.</summary>
    Leftover,
}

/// <summary>One simulated market of a sweep. Seeds that follow each other go through every style and every kind of room.</summary>
internal sealed record SweptMarket(int Seed, int Orders)
{
    private static readonly OrderStyle[] Styles = Enum.GetValues<OrderStyle>();
    private static readonly Room[] Rooms = Enum.GetValues<Room>();

    public static int Kinds => Styles.Length * Rooms.Length;

    public OrderStyle Style => Styles[Seed % Styles.Length];

    public Room Room => Rooms[Seed / Styles.Length % Rooms.Length];

    public MarketCase On(Network network)
    {
        var random = new Random(Seed);
        var orders = new SweptOrders(SweptModel.On(network, random), random);
        return orders.Market(Style, Orders) with
        {
            Fixed = Room switch
            {
                Room.Open => orders.Held(random.Next(20), 20),
                Room.None => orders.Held(random.Next(20, 200), 600),
                _ => AwardsOf(orders.Market(OrderStyle.RoundBlocks, 200)),
            },
        };
    }

    private static FixedCrr[] AwardsOf(MarketCase auction)
    {
        var sales = auction.Bids.Where(bid => bid.Side == Side.Sell).Select(bid => bid.Id).ToHashSet();
        return
        [
            .. from award in Clearer.Clear(auction).Awards
            where award.Mw > Mw.Zero
            select sales.Contains(award.Id)
                ? new FixedCrr($"F{award.Id}", award.Sink, award.Source, award.Mw)
                : new FixedCrr($"F{award.Id}", award.Source, award.Sink, award.Mw),
        ];
    }
}
