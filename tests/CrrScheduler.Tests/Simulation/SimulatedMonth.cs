using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Market;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Load;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Orders;
using CrrScheduler.Market.Releases;
using CrrScheduler.Simulation;

namespace CrrScheduler.Tests.Simulation;

/// <summary>The cast's on-peak orders for March 2027, checked by the rules and cleared, with no workflow around them.</summary>
internal sealed class SimulatedMonth
{
    public static readonly MarketCalendar California = CalendarFile.Read(CalendarFile.Default);

    private static readonly MarketRules Rules = MarketRules.Default;
    private static readonly ProcessId Process = ProcessId.Monthly(2027, 3);
    private static readonly MarketPeriod Period = MarketPeriod.Month(2027, 3);

    private readonly NetworkModel model;
    private readonly SimulatedParticipants simulated;
    private readonly SimulatedOrders orders;
    private readonly List<Crr> ledger;

    public SimulatedMonth(int seed, NetworkModel model, IReadOnlyList<FixedCrr>? rights = null)
    {
        this.model = model;
        simulated = new SimulatedParticipants(seed, model);
        orders = new SimulatedOrders(simulated, California, Rules);
        ledger = [.. simulated.ExistingRights(rights ?? simulated.InventRights(), Process.Year, California)];
    }

    public MarketCase Tier1()
    {
        var market = new MarketName(Process, Stage.Tier1);
        var month = new MonthlyLimits(Process.Term, ledger, simulated.Grid.Locations, Rules);
        var limits = simulated
            .Loads.Select(load =>
            {
                var forecast = SimulatedLoad.Of(simulated.Seed, load, California, Process.Term);
                Assert.Empty(Forecast.Faults(forecast, California, Process.Term, Rules));
                var metric = LoadMetric.Of(forecast, California, Process.Term, TimeOfUse.On, Rules).Metric;
                return month.Tier1(
                    month.EligibleQuantity(TierLimit.OfLoad(load.Lse, load.Lap, Period, TimeOfUse.On, metric))
                );
            })
            .ToList();
        var nominations = OnPeak(
            simulated.Lses,
            lse => orders.Nominations(market, lse, limits),
            (lse, placed) => new NominationRules(lse, limits, simulated.Grid.Locations, Rules).Faults(placed)
        );
        Assert.Equal(limits.Sum(limit => limit.Mw), nominations.Sum(nomination => nomination.Mw));
        return Case(market) with { Nominations = nominations };
    }

    public MarketCase Auction(int count)
    {
        var market = new MarketName(Process, Stage.Auction);
        var periods = new Dictionary<MarketPeriod, Term> { [Period] = Process.Term };
        var bids = OnPeak(
            simulated.Bidders,
            bidder => orders.Bids(market, bidder, count, ledger),
            (bidder, placed) => new BidRules(bidder, periods, ledger, simulated.Grid.Locations, Rules).Faults(placed)
        );
        return Case(market) with { Bids = bids };
    }

    public ClearingResult Allocate(MarketCase tier)
    {
        var result = Clearer.Clear(tier);
        ledger.AddRange(
            new Issuance(new MarketName(Process, Stage.Tier1), Period, Process.Term, TimeOfUse.On).Of(tier, result)
        );
        return result;
    }

    private static List<T> OnPeak<T>(
        IEnumerable<SimulatedParticipant> participants,
        Func<string, IReadOnlyList<Order<T>>> ordersOf,
        Func<string, Placed<Order<T>>[], IReadOnlyList<Fault>> faults
    ) =>
        [
            .. participants.SelectMany(participant =>
            {
                var submitted = ordersOf(participant.Id);
                Assert.Empty(
                    faults(participant.Id, [.. submitted.Select(order => new Placed<Order<T>>(order, $"{order}"))])
                );
                return submitted.Where(order => order.Tou == TimeOfUse.On).Select(order => order.Value);
            }),
        ];

    private MarketCase Case(MarketName market) =>
        new(market.Kind, OfferedModel.For(market, model, Rules, [], []))
        {
            Fixed = FixedCrrs.For(ledger, Process.Term, TimeOfUse.On),
        };
}
