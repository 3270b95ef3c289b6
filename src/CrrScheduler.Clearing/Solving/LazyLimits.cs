using CrrScheduler.Clearing.Feasibility;
using CrrScheduler.Clearing.Flows;

namespace CrrScheduler.Clearing.Solving;

/// <summary>
/// Finds the optimum under millions of limits: solves under a few, adds those that the answer overloads, and repeats.
/// A large market is solved only roughly while many limits are missing, and after that only near its prices.
/// </summary>
/// <param name="settled">Awards that are already decided, and keep their room.</param>
internal sealed class LazyLimits(
    FeasibilityTest test,
    Demand demand,
    SolverRun run,
    IReadOnlyList<(CrrPath Path, double Mw)>? settled = null
)
{
    /// <summary>Half of the smallest award: a limit overloaded by less is not worth a row.</summary>
    private const double ToleranceMw = 0.0005;

    /// <summary>A limit with no room gets this much, so that the program has an interior.</summary>
    private const double LeastRoomMw = 0.0001;
    private const int MostNewRows = 400;

    /// <summary>
    /// Rows with this much slack are dropped, but only in early rounds, so that the search cannot go in circles.
    /// </summary>
    private const double DropSlackMw = 5;
    private const int EarlyRounds = 8;

    /// <summary>With fewer limits than this still overloaded, the prices are near their final values.</summary>
    private const int FewOverloads = 40;

    /// <summary>Many opposing limits with no room can leave an interior too thin for doubles. These are tried next.</summary>
    private static readonly double[] WiderRoomsMw = [0.001, 0.003];

    private readonly Loading? settledLoading = settled is null ? null : new Loading(test.Grid, settled);
    private readonly OrderedDictionary<Limit, EnforcedLimit> rows = [];
    private int round;
    private int overloads;

    public Terminals Terminals { get; } = new(demand.Paths);

    /// <summary>What has been taken off each tightened limit.</summary>
    public IEnumerable<Overload> Withheld =>
        rows.Where(row => row.Value.Withheld > 0).Select(row => new Overload(row.Key, row.Value.Withheld));

    private bool IsLarge => demand.Segments.Length >= run.LargeFromSegments;

    /// <summary>Takes MW off limits for the solves to come, below zero room if need be.</summary>
    public void Tighten(IReadOnlyList<Overload> amounts)
    {
        AddRows([.. amounts.Select(amount => amount.Limit).Where(limit => !rows.ContainsKey(limit))]);
        foreach (var (limit, mw) in amounts)
            rows[limit].Withheld += mw;
    }

    /// <returns>Null where no solver finds an optimum.</returns>
    public Optimum? Solve()
    {
        while (true)
        {
            var program = Program();
            var rough = IsLarge && overloads >= FewOverloads;
            if (Solve(program, rough) is not { } solution)
                return null;
            var optimum = rough ? null : Optimum.Of(program, solution, [.. rows.Keys]);
            Enforce(solution with { Mw = optimum?.Mw ?? solution.Mw });
            if (overloads == 0 && optimum is not null)
                return optimum;
        }
    }

    private ProgramSolution? Solve(SegmentProgram program, bool rough)
    {
        if (program.Rows.Length == 0)
            return new ProgramSolution([.. demand.Segments.Select(segment => segment.MwAt(0))], [], []);
        if (
            ((IsLarge ? SolveWithShortcuts(program, rough) : null) ?? InteriorPoint.Solve(program, run)) is { } solution
        )
            return solution;

        // With a room below zero there may be no solution at all, which PDLP would take very long to find out.
        if (program.Room.Any(room => room <= 0))
            return null;
        foreach (var least in WiderRoomsMw)
        {
            var wider = program with { Room = [.. program.Room.Select(room => Math.Max(room, least))] };
            if (InteriorPoint.Solve(wider, run) is { } found)
                return found;
        }

        run.Progress?.Report("The interior point method did not converge; solving with OR-Tools.");
        return OrToolsSolver.Solve(program, run.Cancel);
    }

    private ProgramSolution? SolveWithShortcuts(SegmentProgram program, bool rough)
    {
        double[] estimates = [.. rows.Values.Select(row => row.ShadowPrice)];
        return rough
            ? InteriorPoint.Solve(program, run, overloads > MostNewRows ? Shortcuts.Coarse : Shortcuts.Rough(estimates))
            : NearPrice.Solve(program, estimates, run) ?? InteriorPoint.Solve(program, run, new Shortcuts(estimates));
    }

    private SegmentProgram Program() =>
        new(
            demand.Segments,
            Terminals,
            [.. rows.Values.Select(row => row.Factors)],
            [.. rows.Select(row => RoomOf(row.Key, row.Value.Withheld))]
        );

    private double RoomOf(Limit limit, double withheld) =>
        settledLoading is null
            ? Math.Max(test.Room(limit), LeastRoomMw) - withheld
            : Math.Max(test.Room(limit) - withheld - settledLoading.On(limit), LeastRoomMw);

    /// <summary>
    /// Adds the limits that a solution overloads most, for their size; 20 MW keep tiny ones from crowding the rest out.
    /// </summary>
    private void Enforce(ProgramSolution solution)
    {
        run.Cancel.ThrowIfCancellationRequested();
        var overloaded = test.Overloads(
                new Loading(test.Grid, demand.Crrs(solution.Mw).Concat(settled ?? [])),
                ToleranceMw
            )
            .Where(overload => !rows.ContainsKey(overload.Limit))
            .OrderByDescending(overload => overload.Mw / (test.Room(overload.Limit) + 20))
            .ToList();
        round = round + 1;
        overloads = overloaded.Count;
        run.Progress?.Report($"Round {round}: {rows.Count} limits enforced, {overloads} more overloaded.");

        for (var i = solution.Slack.Length - 1; i >= 0; i--)
        {
            var row = rows.GetAt(i).Value;
            row.ShadowPrice = solution.ShadowPrices[i];
            if (round <= EarlyRounds && overloads > 0 && solution.Slack[i] > DropSlackMw && row.Withheld == 0)
                rows.RemoveAt(i);
        }

        AddRows([.. overloaded.Take(MostNewRows).Select(overload => overload.Limit)]);
    }

    private void AddRows(Limit[] limits)
    {
        foreach (var (limit, factors) in limits.Zip(test.ShiftFactors(limits, Terminals.Locations)))
            rows.Add(limit, new EnforcedLimit(Terminals.Row(factors)));
    }

    private sealed class EnforcedLimit(double[] factors)
    {
        public double[] Factors { get; } = factors;

        public double ShadowPrice { get; set; }

        public double Withheld { get; set; }
    }
}
