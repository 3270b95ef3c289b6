using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;

namespace CrrScheduler.Market.Orders;

/// <summary>The most that some nominations may total.</summary>
/// <param name="Which">Those that it counts, in words: "from GEN_1".</param>
/// <param name="What">Itself, in words: "the source's cap".</param>
internal sealed record Ceiling(Func<Order<Nomination>, bool> Counts, Mw Most, string Which, string What)
{
    public string Excess(Order<Nomination> any, Mw total) =>
        $"nominations {Which} for {any.Clearing()} total {total} MW, which is {total - Most} over {What} of {Most}";
}
