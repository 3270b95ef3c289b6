namespace CrrScheduler.Benchmarks;

internal static class Spread
{
    /// <summary>By nearest rank, so that it is a value that was measured.</summary>
    public static double Percentile(IReadOnlyCollection<double> samples, int percent) =>
        samples.Order().ElementAt((int)Math.Ceiling(samples.Count * percent / 100.0) - 1);

    public static string Of(IReadOnlyCollection<double> samples, string unit) =>
        $"least {samples.Min():F1}, median {Percentile(samples, 50):F1}, p99 {Percentile(samples, 99):F1}, "
        + $"most {samples.Max():F1} {unit}, of {samples.Count}";
}
