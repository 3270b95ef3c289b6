using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using static System.FormattableString;

namespace CrrScheduler.Clearing.Verification;

/// <summary>
/// An auction's posted prices must follow from its shadow prices. Only differences count, so any reference will do.
/// </summary>
internal static class PriceCheck
{
    private const double Allowed = 0.011;

    public static void Run(
        ClearingResult result,
        IEnumerable<Purchase> purchases,
        Dictionary<string, CheckLocation> locations,
        ShadowPrices prices,
        List<string> faults
    )
    {
        var offsets = new Dictionary<string, double>();
        foreach (var (location, price) in result.Prices)
        {
            if (!locations.TryGetValue(location, out var at))
                faults.Add($"{location}: has a price, but is not a location");
            else if (!at.IsDead && !offsets.TryAdd(location, (double)price - prices.At(at)))
                faults.Add($"{location}: has two prices");
        }

        faults.AddRange(
            locations
                .Values.Where(at => at.Type != LocationType.Load && !at.IsDead && !offsets.ContainsKey(at.Name))
                .Select(at => $"{at.Name}: has no price")
        );
        if (offsets.Count > 0)
        {
            var low = offsets.MinBy(offset => offset.Value);
            var high = offsets.MaxBy(offset => offset.Value);
            if (!(high.Value - low.Value <= Allowed))
                faults.Add(
                    Invariant(
                        $"{high.Key} and {low.Key}: off their shadow prices by {high.Value - low.Value:0.000} $/MW"
                    )
                );
        }

        var options = purchases.Where(purchase => purchase.Got.IsOption).Select(purchase => purchase.Id).ToHashSet();
        foreach (var award in result.Awards)
        {
            if (
                locations.GetValueOrDefault(award.Source) is not { IsDead: false } source
                || locations.GetValueOrDefault(award.Sink) is not { IsDead: false } sink
            )
                continue;
            var worth = prices.Of(new CheckCrr(source, sink, 1, options.Contains(award.Id)));
            if (award.Price is not { } price)
                faults.Add($"{award.Id}: has no price");
            else if (!(Math.Abs((double)price - worth) <= Allowed))
                faults.Add(Invariant($"{award.Id}: priced {price}, but its path is worth {worth:0.00}"));
        }
    }
}
