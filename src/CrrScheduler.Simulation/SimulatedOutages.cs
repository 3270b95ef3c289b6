using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market.Releases;

namespace CrrScheduler.Simulation;

/// <summary>Maintenance for a grid that comes with no outage plan.</summary>
internal static class SimulatedOutages
{
    private static readonly int[] Lengths = [14, 6, 3];

    /// <summary>
    /// One outage of two weeks and two short ones, each on one of several parallel circuits so that no bus is cut off.
    /// </summary>
    public static IReadOnlyList<PlannedOutage> In(int seed, NetworkModel model, Term month)
    {
        var random = StableSeed.For(seed, "outages", month);
        var spare = model
            .Network.Branches.Where(branch => branch.InService && !model.Outages.Contains(branch.Name))
            .GroupBy(branch => (branch.From, branch.To))
            .Where(circuits => circuits.Count() > 1)
            .Select(circuits => circuits.First());
        return
        [
            .. random
                .Draw(spare, Lengths.Length)
                .Zip(Lengths, (branch, days) =>
                {
                    var start = month.Start.PlusDays(random.Next(month.Days - days + 1));
                    return new PlannedOutage(
                        $"OUT_{start:uuuuMMdd}_{branch.Name}",
                        branch.Name,
                        new Term(start, start.PlusDays(days - 1))
                    );
                }),
        ];
    }
}
