using CrrScheduler.Clearing.Feasibility;
using CrrScheduler.Clearing.Flows;

namespace CrrScheduler.Clearing.Solving;

/// <summary>Finds the optimum under millions of limits by solving under a few, adding those that the answer overloads, and repeating.</summary>
/// <param name="settled">Awards that are already decided, and keep their room.</param>
internal sealed class LazyLimits(FeasibilityTest test, Demand demand, SolverRun run, IReadOnlyList<(CrrPath Path, double Mw)>? settled = null)
{
    /// <summary>Half of the smallest award: a limit overloaded by less is not worth a row.</summary>
    private const double ToleranceMw = 0.0005;

    /// <summary>A limit with no room gets this much, so that the program has an interior.</summary>
    private const double LeastRoomMw = 0.0001;
    private const int MostNewRows = 400;

    /// <summary>Rows with this much slack are dropped, but only in the early rounds, so that the search cannot go in circles.</summary>
    private const double DropSlackMw = 5;
    private const int EarlyRounds = 8;

    private readonly InteriorPoint interiorPoint = new(run.IterationLimit, run.Cancel);
    private readonly Loading? settledLoading = settled is null ? null : new Loading(test.Grid, settled);
    private readonly OrderedDictionary<Limit, double[]> rows = [];
    private readonly Dictionary<Limit, double> withheld = [];
    private int round;

    public Terminals Terminals { get; } = new(demand.Paths);

    /// <summary>What has been taken off each tightened limit.</summary>
    public IEnumerable<Overload> Withheld => rows.Keys.Where(withheld.ContainsKey).Select(limit => new Overload(limit, withheld[limit]));

    /// <summary>Takes MW off limits for the solves to come, below zero room if need be.</summary>
    public void Tighten(IReadOnlyList<Overload> amounts)
    {
        AddRows([.. amounts.Select(amount => amount.Limit).Where(limit => !rows.ContainsKey(limit))]);
        foreach (var (limit, mw) in amounts)
            withheld[limit] = withheld.GetValueOrDefault(limit) + mw;
    }

    /// <returns>Null where no solver finds an optimum.</returns>
    public Optimum? Solve()
    {
        for (var precision = Precision.Exact; ; round++)
        {
            run.Cancel.ThrowIfCancellationRequested();
            var program = new SegmentProgram(demand.Segments, Terminals, [.. rows.Values], [.. rows.Keys.Select(RoomOf)]);
            if (Solve(program, precision) is not { } solution)
                return null;
            var optimum = precision == Precision.Exact ? Optimum.Of(program, solution, [.. rows.Keys]) : null;
            var overloaded = Overloaded(optimum?.Mw ?? solution.Mw);
            run.Progress?.Report($"Round {round + 1}: {rows.Count} limits enforced, {overloaded.Count} more overloaded.");
            if (overloaded.Count == 0 && optimum is not null)
                return optimum;

            if (round < EarlyRounds && overloaded.Count > 0)
                DropSlackRows(solution.Slack);
            AddRows([.. overloaded.Take(MostNewRows)]);
            precision = overloaded.Count > 0 && optimum is null || round == 0 ? Precision.Rough : Precision.Exact;
        }
    }

    private ProgramSolution? Solve(SegmentProgram program, Precision precision)
    {
        if (program.Rows.Length == 0)
            return new ProgramSolution([.. program.Segments.Select(segment => segment.MwAt(0))], [], []);
        if (interiorPoint.Solve(program, precision) is { } solution)
            return solution;

        // With a room below zero there may be no solution at all, which PDLP would take very long to find out.
        if (program.Room.Any(room => room <= 0))
            return null;
        run.Progress?.Report("The interior point method did not converge; solving with OR-Tools.");
        return OrToolsSolver.Solve(program, run.Cancel);
    }

    private double RoomOf(Limit limit) => settledLoading is null
        ? Math.Max(test.Room(limit), LeastRoomMw) - withheld.GetValueOrDefault(limit)
        : Math.Max(test.Room(limit) - withheld.GetValueOrDefault(limit) - settledLoading.On(limit), LeastRoomMw);

    /// <summary>The worst first, by the part of the room that they are over; the 20 MW keep tiny limits from crowding out the rest.</summary>
    private List<Limit> Overloaded(double[] mw) =>
    [
        .. test.Overloads(new Loading(test.Grid, demand.Crrs(mw).Concat(settled ?? [])), ToleranceMw)
            .Where(overload => !rows.ContainsKey(overload.Limit))
            .OrderByDescending(overload => overload.Mw / (test.Room(overload.Limit) + 20))
            .Select(overload => overload.Limit),
    ];

    private void AddRows(Limit[] limits)
    {
        foreach (var (limit, factors) in limits.Zip(test.ShiftFactors(limits, Terminals.Locations)))
            rows.Add(limit, Terminals.Row(factors));
    }

    private void DropSlackRows(double[] slack)
    {
        var kept = rows.Where((row, i) => slack[i] < DropSlackMw || withheld.ContainsKey(row.Key)).ToList();
        rows.Clear();
        foreach (var (limit, factors) in kept)
            rows.Add(limit, factors);
    }
}
