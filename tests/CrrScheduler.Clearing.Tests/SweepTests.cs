using CrrScheduler.Clearing.Solving;
using CrrScheduler.Clearing.Tests.Sweep;
using CrrScheduler.Clearing.Verification;

namespace CrrScheduler.Clearing.Tests;

/// <summary>A small run of the benchmarks' sweep: every style of ordering, against every kind of room.</summary>
public class SweepTests
{
    [Theory]
    [InlineData(10, 20, 10)]
    [InlineData(60, 150, 2)]
    public void Every_style_clears_without_the_fallback(int buses, int orders, int rounds) =>
        Assert.All(Enumerable.Range(0, rounds * SweptMarket.Kinds), seed =>
        {
            var market = new SweptMarket(seed, orders).On(SweptModel.Generate(seed, buses));

            // With no time for OR-Tools, a market that needs it fails.
            var result = Clearer.Clear(market, new SolverRun { Deadline = TimeSpan.Zero });

            Assert.Empty(Verifier.Check(market, result).Faults);
        });

    /// <summary>Its limits with no room oppose each other, in thousands of states that are nearly the same.</summary>
    [Theory]
    [InlineData(627, 300)]
    // Nothing is awarded, so a $0 bid priced a billionth of a dollar too low is the whole gap.
    [InlineData(1275, 30)]
    public void Price_takers_on_an_overfull_grid_clear_without_the_fallback(int seed, int orders)
    {
        var market = new SweptMarket(seed, orders).On(SweptModel.Generate(seed, buses: 300));

        var result = Clearer.Clear(market, new SolverRun { Deadline = TimeSpan.Zero });

        Assert.Empty(Verifier.Check(market, result).Faults);
    }

    [Fact]
    public void The_number_of_threads_changes_no_bit()
    {
        var market = new SweptMarket(Seed: 0, Orders: 4000).On(SweptModel.Generate(seed: 0, buses: 1200));

        var alone = Clearer.Clear(market, new SolverRun { Threads = 1 });
        var shared = Clearer.Clear(market, new SolverRun { Threads = 5 });

        Assert.Equal(alone.Awards, shared.Awards);
        Assert.Equal(alone.Binding, shared.Binding);
    }
}
