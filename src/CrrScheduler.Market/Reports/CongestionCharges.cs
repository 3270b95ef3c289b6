namespace CrrScheduler.Market.Reports;

/// <summary>What an LSE has at one source in one hour, in MW.</summary>
/// <param name="Charge">The congestion price at its LAP less that at the source.</param>
public readonly record struct Supply(decimal Charge, decimal Crrs, decimal Output = 0, decimal Capacity = 0);

/// <summary>
/// Three ways to say what congestion an LSE paid in an hour. Each meets its load from its sources in steps, cheapest source first
/// within a step, and buys what is left at the LAP, free of congestion.
/// </summary>
public static class CongestionCharges
{
    /// <summary>From the sources of its CRRs alone.</summary>
    public static decimal CrrBased(decimal load, IEnumerable<Supply> sources) =>
        Stack(load, sources, source => source.Crrs);

    /// <summary>
    /// From its generation as far as CRRs cover it: running, then idle, then dearer than the LAP; then counterflow.
    /// </summary>
    public static decimal CrrAndResourceBased(decimal load, IEnumerable<Supply> sources) =>
        Stack(
            load,
            sources,
            source => source.Charge > 0 ? Math.Min(source.Output, source.Crrs) : 0,
            source => source.Charge > 0 ? Math.Min(source.Capacity, source.Crrs) : 0,
            source => Math.Min(source.Capacity, source.Crrs),
            source => source.Charge < 0 ? source.Output : 0
        );

    /// <summary>
    /// From its generation whatever its CRRs: running, then idle, then running where it is dearer than the LAP.
    /// </summary>
    public static decimal ResourceBased(decimal load, IEnumerable<Supply> sources) =>
        Stack(
            load,
            sources,
            source => source.Charge > 0 ? source.Output : 0,
            source => source.Charge > 0 ? source.Capacity : 0,
            source => source.Output
        );

    /// <param name="steps">How many MW a source may have given by the end of each step.</param>
    private static decimal Stack(decimal load, IEnumerable<Supply> sources, params Func<Supply, decimal>[] steps)
    {
        var stack = sources.OrderByDescending(source => source.Charge).ToList();
        var used = new decimal[stack.Count];
        var charges = 0m;
        foreach (var step in steps)
        {
            foreach (var (at, source) in stack.Index())
            {
                var taken = Math.Max(0, Math.Min(step(source) - used[at], load));
                used[at] = used[at] + taken;
                load = load - taken;
                charges = charges + (taken * source.Charge);
            }
        }

        return charges;
    }
}
