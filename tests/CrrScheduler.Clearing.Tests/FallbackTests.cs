using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Solving;
using CrrScheduler.Clearing.Tests.Sweep;
using CrrScheduler.Clearing.Verification;

namespace CrrScheduler.Clearing.Tests;

/// <summary>Allowed no steps of Newton's method, a clearing falls back on OR-Tools.</summary>
public class FallbackTests
{
    /// <summary>It keeps GLOP busy for far longer than a test waits.</summary>
    private static MarketCase Large =>
        new SweptMarket(Seed: 0, Orders: 3000).On(SweptModel.Generate(seed: 0, buses: 1500));

    [Fact]
    public void Or_tools_finds_the_same_value_in_every_style()
    {
        var notes = new List<string>();
        Assert.All(Enumerable.Range(0, SweptMarket.Kinds), seed =>
        {
            var market = new SweptMarket(seed, Orders: 25).On(SweptModel.Generate(seed, buses: 15));
            var result = market.Cleared();
            var run = new SolverRun(new Listener(notes.Add)) { MostSteps = 0 };

            var fallback = Verifier.Check(market, Clearer.Clear(market, run));

            // Each may be off by the 0.01 MW that a limit is allowed, at its price.
            var allowed = 0.02 + 0.02 * result.Binding.Sum(limit => limit.ShadowPrice);
            Assert.Empty(fallback.Faults);
            Assert.Equal(Verifier.Check(market, result).Value, fallback.Value, allowed);
        });
        Assert.Contains(notes, IsHandover);
    }

    [Fact]
    public void Or_tools_gives_up_at_the_deadline()
    {
        var market = Large;

        var failure = Assert.Throws<ClearingFailedException>(() =>
            Clearer.Clear(market, new SolverRun { MostSteps = 0, Deadline = TimeSpan.FromSeconds(1) })
        );

        Assert.Equal("Newton's method did not converge, and OR-Tools found no optimum within 1 s.", failure.Message);
    }

    [Fact]
    public void Or_tools_stops_when_it_is_cancelled()
    {
        using var stop = new CancellationTokenSource();
        var listener = new Listener(note =>
        {
            if (IsHandover(note))
                stop.CancelAfter(TimeSpan.FromSeconds(0.3));
        });

        Assert.Throws<OperationCanceledException>(() =>
            Clearer.Clear(Large, new SolverRun(listener, stop.Token) { MostSteps = 0 })
        );
    }

    private static bool IsHandover(string note) => note.Contains("OR-Tools", StringComparison.Ordinal);

    private sealed class Listener(Action<string> hear) : IProgress<string>
    {
        public void Report(string value) => hear(value);
    }
}
