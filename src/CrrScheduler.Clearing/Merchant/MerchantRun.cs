using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Feasibility;
using CrrScheduler.Clearing.Flows;

namespace CrrScheduler.Clearing.Merchant;

/// <summary>Gives a sponsor the CRRs that its upgrade adds to the grid, and the counterflow for those that it harms.</summary>
public static class MerchantRun
{
    // More than any grid carries: a path that meets no limit is blocked whole.
    private const double Unbounded = 1e6;

    /// <param name="before">The grid without the upgrade.</param>
    /// <param name="after">The grid with it, and the sponsor's nominations.</param>
    /// <returns>An award for each nomination, and a counterflow under the id of each fixed CRR that needs one.</returns>
    public static ClearingResult Clear(MarketCase before, MarketCase after)
    {
        var old = new FeasibilityTest(before, new DcGrid(before.Model));
        var upgraded = new FeasibilityTest(after, new DcGrid(after.Model));
        List<Nomination> asked = [.. after.Nominations.OrderBy(nomination => nomination.Id, StringComparer.Ordinal)];
        var paths = asked
            .GroupBy(
                each => (each.Source, each.Sink),
                (path, same) =>
                    asked[0] with
                    {
                        Source = path.Source,
                        Sink = path.Sink,
                        Mw = same.Sum(each => each.Mw),
                        Hedge = Hedge.Option,
                    }
            )
            .ToList();

        var capacity = Fill(old, paths, (_, _) => Unbounded, []);
        var counterflow = Counterflow(old, upgraded, after.Fixed);
        List<FixedCrr> taken =
        [
            .. counterflow.Select(award => new FixedCrr(award.Id, award.Source, award.Sink, award.Mw)),
        ];
        var kept = Fill(upgraded, paths, (_, i) => capacity[i], taken);
        var awarded = Fill(upgraded, asked, (nomination, _) => nomination.Mw.ToDouble(), taken, paths.Zip(kept));

        List<Award> awards =
        [
            .. asked.Zip(awarded, (each, mw) =>
                new Award(each.Id, AwardRole.Award, each.Source, each.Sink, Mw.Truncate(Snapped(mw)))
            ),
            .. counterflow,
        ];
        return new ClearingResult(MarketKind.Allocation, awards, [])
        {
            Remarks =
            [
                .. paths.Zip(kept, (path, mw) =>
                    $"{path.Source} to {path.Sink}: {Mw.Truncate(Snapped(mw))} MW fit without the upgrade, and are blocked."
                ),
            ],
        };
    }

    private static decimal Snapped(double mw) => Math.Max(decimal.Round((decimal)mw, 5), 0);

    /// <summary>Null where the grid lacks an end, as it does before a new generator is connected.</summary>
    private static CrrPath? LivePath(DcGrid grid, string source, string sink, Hedge hedge) =>
        grid.Locations.Find(source) is { } from
        && grid.Locations.Find(sink) is { } to
        && grid.Locations.IsLive(from)
        && grid.Locations.IsLive(to)
            ? new CrrPath(from, to, hedge)
            : null;

    /// <summary>
    /// The most MW that the paths can have, on top of the fixed CRRs, the sponsor's counterflow and the blocked capacity.
    /// </summary>
    private static double[] Fill(
        FeasibilityTest test,
        List<Nomination> wanted,
        Func<Nomination, int, double> most,
        List<FixedCrr> counterflow,
        IEnumerable<(Nomination Path, double Mw)>? blocked = null
    )
    {
        CrrPath? PathOf(Nomination each) => LivePath(test.Grid, each.Source, each.Sink, each.Hedge);

        List<(CrrPath, double)> beneath =
        [
            .. counterflow.Select(crr =>
                (LivePath(test.Grid, crr.Source, crr.Sink, Hedge.Obligation)!.Value, crr.Mw.ToDouble())
            ),
            .. (blocked ?? []).Where(each => each.Mw > 0).Select(each => (PathOf(each.Path)!.Value, each.Mw)),
        ];
        List<OpenPath> open =
        [
            .. wanted.Select(
                (each, i) =>
                    PathOf(each) is { } path
                        ? new OpenPath(path, most(each, i), each.Mw.ToDouble())
                        : new OpenPath(default, 0, 0)
            ),
        ];
        return new PathProgram(test, open, (limit, taken) => Math.Max(test.Spare(limit) - taken, 0), beneath).Solve();
    }

    /// <summary>
    /// The fewest MW against fixed CRRs that undo the harm. A limit that was already exceeded may stay as far over.
    /// </summary>
    private static List<Award> Counterflow(FeasibilityTest old, FeasibilityTest upgraded, IReadOnlyList<FixedCrr> crrs)
    {
        var grid = upgraded.Grid;
        var over = old.FixedOverloads(0)
            .ToDictionary(each => (old.Grid.ElementName(each.Limit.Element), each.Limit.Direction), each => each.Mw);
        var held = crrs.OrderBy(crr => crr.Id, StringComparer.Ordinal)
            .ThenBy(crr => crr.Year)
            .GroupBy(crr => LivePath(grid, crr.Sink, crr.Source, Hedge.Obligation))
            .Where(path => path.Key is not null)
            .ToList();
        var program = new PathProgram(
            upgraded,
            [.. held.Select(path => new OpenPath(path.Key!.Value, path.Sum(crr => crr.Mw).ToDouble(), 0))],
            (limit, _) =>
                Room(upgraded.Spare(limit), over.GetValueOrDefault((grid.ElementName(limit.Element), limit.Direction))),
            beneath: []
        );

        var awards = new List<Award>();
        foreach (var (path, needed) in held.Zip(program.Solve(fewest: true)))
        {
            // Truncated, counterflow would leave the overload.
            var left = Mw.RoundUp(Snapped(needed));
            foreach (var crr in path.TakeWhile(_ => left > Mw.Zero))
            {
                awards.Add(new Award(crr.Id, AwardRole.Counterflow, crr.Sink, crr.Source, Mw.Min(left, crr.Mw)));
                left -= awards[^1].Mw;
            }
        }

        return awards;

        // What the upgrade takes off an old overload is no room for the counterflow to load it again.
        static double Room(double spare, double overBefore) => spare >= 0 ? spare : Math.Min(spare + overBefore, 0);
    }
}
