using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Flows;

namespace CrrScheduler.Clearing.Feasibility;

/// <summary>What the fixed CRRs put on each limit, in the year that is worst for it.</summary>
internal sealed class FixedLoading
{
    private readonly Loading always;
    private readonly Loading[] byYear;

    public FixedLoading(DcGrid grid, IReadOnlyList<FixedCrr> crrs, IReadOnlyList<int> years)
    {
        var live = crrs.Where(crr =>
                grid.Locations.IsLive(grid.Locations[crr.Source]) && grid.Locations.IsLive(grid.Locations[crr.Sink])
            )
            .ToLookup(crr => crr.Year);
        always = Loading.Of(grid, live[null]);
        byYear =
        [
            .. live.Select(year => year.Key)
                .OfType<int>()
                .Union(years)
                .Order()
                .Select(year => Loading.Of(grid, live[year])),
        ];
    }

    public double On(Limit limit)
    {
        var worst = byYear.Length == 0 ? 0 : double.NegativeInfinity;
        foreach (var year in byYear)
            worst = Math.Max(worst, year.On(limit));
        return always.On(limit) + worst;
    }
}
