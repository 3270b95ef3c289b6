using System.CommandLine;
using System.Diagnostics;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Clearing.Tests.Sweep;
using CrrScheduler.Clearing.Verification;
using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Networks;

namespace CrrScheduler.Benchmarks;

/// <summary>
/// Clears and checks seeded markets in every style, on generated networks and any that it is given. The size is a number of
/// markets.
/// </summary>
internal sealed class Sweep : IBenchmark
{
    private const double MostSeconds = 10;

    /// <summary>Each goes through every style and kind of room before the next takes over.</summary>
    private static readonly int[] OrderCounts = [3000, 30, 300, 100, 1000, 30, 100, 300, 30, 100, 300];
    private static readonly int[] GeneratedBuses = [12, 60, 300];

    private readonly Option<string[]> _networks = new("--network")
    {
        Description = "A MATPOWER or PSS/E file to sweep beside the generated networks. It may be given several times.",
    };
    private readonly Option<int> _seed = new("--seed") { Description = "The first market's seed." };
    private readonly Option<string> _output = new("--out")
    {
        Description = "A folder for the cases that fail, and for the sample, each with its result inside.",
    };
    private readonly Option<int> _sample = new("--sample")
    {
        Description = "How many markets, spread over the sweep, to write for another program to judge.",
    };

    public string Name => "sweep";

    public IEnumerable<Option> Options => [_networks, _seed, _output, _sample];

    public ParseResult Call { private get; set; } = null!;

    public Task<bool> RunAsync(int? size)
    {
        var count = size ?? 2000;
        var grids = Grids();
        var seeds = Enumerable.Range(Call.GetValue(_seed), count).ToList();
        var sample = new Random(0).Sample(seeds, Call.GetValue(_sample)).ToHashSet();
        List<Outcome> outcomes = [];
        foreach (var seed in seeds)
        {
            var turn = seed / SweptMarket.Kinds;
            var swept = new SweptMarket(seed, OrderCounts[turn / grids.Count % OrderCounts.Length]);
            var (name, network) = grids[turn % grids.Count];
            var outcome = Clear(name, swept, swept.On(network(seed)), sample.Contains(seed));
            if (!outcome.Passed)
                Console.WriteLine($"{outcome.Title}: {outcome.Fault ?? $"took {outcome.Seconds:F1} s"}");
            outcomes.Add(outcome);
        }

        foreach (var grid in outcomes.GroupBy(outcome => outcome.Grid))
        {
            var slowest = grid.MaxBy(outcome => outcome.Seconds)!;
            Console.WriteLine(
                $"{grid.Key}: {grid.Count()} markets, {grid.Count(outcome => outcome.Fault is not null)} failed, "
                    + $"{grid.Count(outcome => outcome.NeededOrTools)} needed OR-Tools; "
                    + $"the slowest took {slowest.Seconds:F2} s ({slowest.Title})"
            );
        }

        return Task.FromResult(outcomes.All(outcome => outcome.Passed));
    }

    private List<(string Name, Func<int, Network> Network)> Grids()
    {
        List<(string, Func<int, Network>)> grids = [];
        foreach (var file in Call.GetValue(_networks) ?? [])
        {
            var network = NetworkFile.Read(InputFile.Open(file));
            grids.Add((Path.GetFileNameWithoutExtension(file), _ => network));
        }

        foreach (var buses in GeneratedBuses)
            grids.Add(($"{buses} generated buses", seed => SweptModel.Generate(seed, buses)));
        return grids;
    }

    private Outcome Clear(string grid, SweptMarket swept, MarketCase market, bool isSampled)
    {
        var fallback = new FallbackWatch();
        var watch = Stopwatch.StartNew();
        var processorTime = Environment.CpuUsage.TotalTime;
        ClearingResult? result = null;
        string? fault;
        try
        {
            result = Clearer.Clear(market, fallback);
            fault = Verifier.Check(market, result).Faults is [var first, ..] ? first : null;
        }
        catch (ClearingFailedException failure)
        {
            fault = failure.Message;
        }

        // On a busy machine the clock counts the time spent waiting for a core, and the processor's time does not.
        var seconds = Math.Min(
            watch.Elapsed.TotalSeconds,
            (Environment.CpuUsage.TotalTime - processorTime).TotalSeconds
        );
        // A participant without orders has the least to go on.
        fault ??= ProofCheck.Run(Proof.For("", market, result!)).SelectMany(finding => finding.Faults).FirstOrDefault();
        var outcome = new Outcome(grid, swept, seconds, fallback.WasNeeded, fault);
        if (Call.GetValue(_output) is { } output && (isSampled || !outcome.Passed))
        {
            var folder = Path.Combine(output, $"{swept.Seed}");
            CaseFiles.Write(market).WriteTo(folder);
            if (result is not null)
                ResultFiles.Write(result).WriteTo(Path.Combine(folder, "result"));
        }

        return outcome;
    }

    private sealed record Outcome(string Grid, SweptMarket Market, double Seconds, bool NeededOrTools, string? Fault)
    {
        public bool Passed => Fault is null && Seconds <= MostSeconds;

        public string Title => $"seed {Market.Seed}, {Market.Orders} orders, {Market.Style}, room {Market.Room}";
    }

    private sealed class FallbackWatch : IProgress<string>
    {
        public bool WasNeeded { get; private set; }

        public void Report(string value) => WasNeeded |= value.Contains("OR-Tools", StringComparison.Ordinal);
    }
}
