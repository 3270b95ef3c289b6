using System.Text.Json;
using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Flows;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market;
using CrrScheduler.Market.Releases;
using CrrScheduler.Simulation;
using static CrrScheduler.Tests.Simulation.SimulatedMonth;

namespace CrrScheduler.Tests.Simulation;

public class SimulatedInputTests
{
    private static readonly Term March = California.TermOf(MarketPeriod.Month(2027, 3));

    // SHA-256 of "7\nAUC_MN_2027_M03\nOn" starts with these four bytes, little-endian.
    [Fact]
    public void A_seed_is_the_same_in_every_process() =>
        Assert.Equal(new Random(-1208160094).Next(), StableSeed.For(7, "AUC_MN_2027_M03", TimeOfUse.On).Next());

    [Fact]
    public void Generated_grids_of_every_size_are_whole()
    {
        foreach (var buses in Enumerable.Range(GeneratedGrid.MinBuses, 60).Append(500).Append(5000))
        {
            var model = GeneratedGrid.Make(buses, buses);
            var flows = new GridFlows(model);
            var places = new SimulatedParticipants(1, model).Grid.Locations;
            Assert.Equal((buses, 3), (model.Network.Buses.Count, places.Laps.Count));
            Assert.Distinct(model.Network.Branches.Select(branch => branch.Name));
            Assert.NotEmpty(model.Contingencies);
            Assert.All(model.PNodes, node => Assert.True(flows.IsLive(node.Name)));
            Assert.All(model.Aggregates, aggregate =>
                Assert.Equal(1, aggregate.Members.Sum(member => member.Factor), 9)
            );
            Assert.All(places.OfType(LocationType.SubLap), subLap => Assert.NotNull(places.LapOf(subLap)));
        }
    }

    [Theory]
    [InlineData(1, 12)]
    [InlineData(1, 60)]
    [InlineData(2, 60)]
    [InlineData(3, 60)]
    [InlineData(4, 600)]
    [InlineData(5, 6000)]
    public void Simulated_orders_pass_the_rules_and_bind_limits(int seed, int buses)
    {
        var month = new SimulatedMonth(seed, GeneratedGrid.Make(seed, buses));
        var tier = month.Tier1();
        var allocated = month.Allocate(tier);
        var awarded = allocated.Awards.Sum(award => award.Role == AwardRole.Award ? award.Mw : -award.Mw);
        Assert.NotEmpty(allocated.Binding);
        Assert.InRange(awarded.Value / tier.Nominations.Sum(nomination => nomination.Mw).Value, 0.6m, 0.999m);

        var auction = month.Auction(300);
        Assert.Equal(300, auction.Bids.DistinctBy(bid => bid.Id).Count());
        Assert.Contains(auction.Bids, bid => bid.Side == Side.Sell);
        Assert.Contains(auction.Bids, bid => bid.Points[0].Price < 0);
        Assert.Contains(auction.Bids, bid => bid.Points is [var first, var last] && first.Price == last.Price);
        Assert.Contains(auction.Bids, bid => bid.Points is [var first, var last] && first.Price != last.Price);
        Assert.Contains(auction.Bids, bid => bid.Points is [_, var tread, var riser, ..] && tread.Mw == riser.Mw);
        Assert.NotEmpty(Clearer.Clear(auction).Binding);
    }

    [Fact]
    public void The_seed_alone_decides_the_orders()
    {
        Assert.Equal(Orders(1), Orders(1));
        Assert.NotEqual(Orders(1), Orders(2));

        static string Orders(int seed)
        {
            var month = new SimulatedMonth(seed, GeneratedGrid.Make(1));
            return JsonSerializer.Serialize(new { month.Tier1().Nominations, month.Auction(50).Bids });
        }
    }

    [Fact]
    public void Load_peaks_on_a_summer_evening_and_does_not_depend_on_the_term()
    {
        var served = new ServedLoad("LSE_01", "LAP", 100);
        var year = SimulatedLoad.Of(1, served, California, Term.OfYear(2027)).Hours().ToList();
        var (start, mw) = year.MaxBy(hour => hour.Mw);
        Assert.Equal(8760, year.Count);
        Assert.InRange(mw, 90, 101);
        Assert.InRange(California.MarketTime(start).Month, 7, 9);
        Assert.InRange(California.MarketTime(start).Hour, 17, 19);
        Assert.Equal(
            year.Where(hour => March.Contains(California.DateOf(hour.Start))),
            SimulatedLoad.Of(1, served, California, March).Hours()
        );
    }

    [Fact]
    public void One_of_a_months_three_simulated_outages_is_long_enough_to_be_modelled()
    {
        var model = GeneratedGrid.Make(1);
        var planned = SimulatedOutages.In(1, model, March);
        Assert.Equal(
            3,
            planned.Count(outage => March.Contains(outage.Term) && !OfferedModel.Faults(outage, model).Any())
        );
        Assert.Single(OutageSelection.ForMonth(planned, March, MarketRules.Default));
    }

    [Fact]
    public void A_grid_without_LAPs_has_bids_to_interties_and_no_nominations()
    {
        var month = new SimulatedMonth(1, GeneratedGrid.Make(1) with { Aggregates = [] });
        Assert.Empty(month.Tier1().Nominations);
        Assert.All(month.Auction(10).Bids, bid => Assert.StartsWith("TIE_", bid.Sink));
    }
}
