using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Simulation;

namespace CrrScheduler.Benchmarks;

/// <summary>A month's on-peak auction, with the bids that a rehearsal's participants would place.</summary>
internal static class SimulatedAuction
{
    private const int Seed = 1;

    public static MarketCalendar Calendar { get; } = CalendarFile.Read(CalendarFile.Default);

    public static MarketCase OnGeneratedGrid(int buses, int bids)
    {
        var model = GeneratedGrid.Make(Seed, buses);
        return On(
            new MarketCase(MarketKind.Auction, model) { Fixed = new SimulatedParticipants(Seed, model).InventRights() },
            bids
        );
    }

    public static MarketCase On(MarketCase basis, int bids)
    {
        var simulated = new SimulatedParticipants(Seed, basis.Model);
        var auction = MarketName.Parse("AUC_MN_2027_M03");
        var orders = new SimulatedOrders(simulated, Calendar, MarketRules.Default);
        return new MarketCase(MarketKind.Auction, basis.Model)
        {
            Fixed = basis.Fixed,
            Bids =
            [
                .. from bidder in simulated.Bidders
                from order in orders.Bids(auction, bidder.Id, bids, holdings: [])
                where order.Tou == TimeOfUse.On
                select order.Value,
            ],
        };
    }
}
