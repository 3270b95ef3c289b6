using CrrScheduler.Clearing.Feasibility;
using CrrScheduler.Clearing.Flows;
using Google.OrTools.LinearSolver;

namespace CrrScheduler.Clearing.Merchant;

/// <summary>
/// A path's MW to be decided, up to <paramref name="Most"/>. Where paths tie, they share by <paramref name="Weight"/>.
/// </summary>
internal sealed record OpenPath(CrrPath Path, double Most, double Weight);

/// <summary>A linear program over a few paths, with each limit added once it is found overloaded.</summary>
/// <param name="room">
/// What the paths together may put on a limit, given what lies beneath on it. Below 0, they must relieve it.
/// </param>
/// <param name="beneath">CRRs that an earlier step of the run decided.</param>
internal sealed class PathProgram(
    FeasibilityTest test,
    IReadOnlyList<OpenPath> paths,
    Func<Limit, double, double> room,
    IReadOnlyList<(CrrPath, double)> beneath
)
{
    private const double Tolerance = 1e-7;

    private readonly Dictionary<Limit, double[]> rows = [];
    private readonly Loading decided = new(test.Grid, beneath);

    /// <summary>The most MW in all, or with <paramref name="fewest"/> the least.</summary>
    public double[] Solve(bool fewest = false)
    {
        while (true)
        {
            var mw = ShareTies(fewest);
            var all = new Loading(test.Grid, beneath.Concat(paths.Select((open, i) => (open.Path, mw[i]))));
            var found = test.Overloads(all, 1e-5, (limit, _) => all.On(limit) - decided.On(limit) - Room(limit));
            List<Limit> overloaded = [.. found.Select(each => each.Limit).Where(limit => !rows.ContainsKey(limit))];
            if (overloaded.Count == 0)
                return mw;

            int[] ends = [.. paths.SelectMany(open => new[] { open.Path.Source, open.Path.Sink })];
            foreach (var (limit, factors) in overloaded.Zip(test.ShiftFactors(overloaded, ends)))
                rows[limit] = [.. paths.Select((open, i) => Loads(open.Path, factors[2 * i] - factors[(2 * i) + 1]))];
        }
    }

    private double Room(Limit limit) => room(limit, decided.On(limit));

    private static double Loads(CrrPath path, double factor) =>
        Math.Abs(factor) < 1e-10 || (path.Hedge == Cases.Hedge.Option && factor < 0) ? 0 : factor;

    /// <summary>Keeps the best total, and raises the worst-served paths' share until none can rise.</summary>
    private double[] ShareTies(bool fewest)
    {
        using var solver = Solver.CreateSolver("GLOP");
        var mw = paths.Select(open => solver.MakeNumVar(0, open.Most, "")).ToList();
        foreach (var (limit, factors) in rows)
            Row(solver, double.NegativeInfinity, Room(limit) + Tolerance, mw.Zip(factors));

        var sign = fewest ? -1.0 : 1.0;
        var best = Maximise(solver, mw.Select(path => (path, sign)));
        double[] solution = [.. mw.Select(path => path.SolutionValue())];
        if (fewest)
            return solution;

        Row(solver, best - Tolerance, double.PositiveInfinity, mw.Select(path => (path, 1.0)));
        var share = solver.MakeNumVar(0, double.PositiveInfinity, "");
        var rising = Enumerable
            .Range(0, paths.Count)
            .Where(i => paths[i].Weight > 0)
            .ToDictionary(
                i => i,
                i => Row(solver, 0, double.PositiveInfinity, [(mw[i], 1), (share, -paths[i].Weight)])
            );
        while (rising.Count > 0)
        {
            var level = Maximise(solver, [(share, 1)]);
            solution = [.. mw.Select(path => path.SolutionValue())];
            var (stuck, row) = rising.MaxBy(each => Math.Abs(each.Value.DualValue()) * paths[each.Key].Weight);
            row.SetLb(double.NegativeInfinity);
            mw[stuck].SetLb(Math.Clamp((level * paths[stuck].Weight) - Tolerance, 0, paths[stuck].Most));
            rising.Remove(stuck);
        }

        return solution;
    }

    private static Constraint Row(
        Solver solver,
        double least,
        double most,
        IEnumerable<(Variable Variable, double Factor)> terms
    )
    {
        var row = solver.MakeConstraint(least, most);
        foreach (var (variable, factor) in terms)
            row.SetCoefficient(variable, factor);
        return row;
    }

    private static double Maximise(Solver solver, IEnumerable<(Variable Variable, double Factor)> terms)
    {
        var objective = solver.Objective();
        objective.Clear();
        foreach (var (variable, factor) in terms)
            objective.SetCoefficient(variable, factor);
        objective.SetMaximization();
        return solver.Solve() is var status && status == Solver.ResultStatus.OPTIMAL
            ? objective.Value()
            : throw new ClearingFailedException(
                $"The merchant run has no solution ({status}): no counterflow makes the fixed CRRs fit."
            );
    }
}
