using CrrScheduler.Tests.Faults;

namespace CrrScheduler.Benchmarks;

/// <summary>How long after its time a step starts, on the real clock, in a <c>crr serve</c> with default settings.</summary>
internal sealed class StepStart : IBenchmark
{
    public string Name => "step-start";

    public async Task<bool> RunAsync(int? size)
    {
        await using var market = await RepeatedStep.MarketAsync();
        using var node = CrrProcess.Serve(market.Database.ConnectionString, "both");
        await node.AddressAsync();

        var random = new Random(1);
        var lateness = new List<double>();
        while (lateness.Count < (size ?? 200))
        {
            await market.RepeatInAsync(0.7 + (random.NextDouble() / 2));
            var step = await market.EndOfAsync(RepeatedStep.Id);
            lateness.Add((step.StartedAt!.Value - step.DueAt).TotalMilliseconds);
        }

        Console.WriteLine($"Start after due time: {Spread.Of(lateness, "ms")}");
        return lateness.Min() >= 0 && Spread.Percentile(lateness, 99) <= 250;
    }
}
