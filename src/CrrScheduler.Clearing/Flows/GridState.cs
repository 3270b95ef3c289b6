using CrrScheduler.Clearing.Grid;
using CrrScheduler.Clearing.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace CrrScheduler.Clearing.Flows;

/// <summary>The base case, or the grid after one contingency.</summary>
internal sealed class GridState(string? contingency, int[] lost, double[][] outageFactors)
{
    /// <summary>A loss splits the grid when less than this part of a transfer across it can go another way.</summary>
    private const double LeastDetour = 1e-7;

    public static GridState BaseCase { get; } = new(null, [], []);

    public string? Contingency { get; } = contingency;

    public int[] Lost { get; } = lost;

    /// <summary>For each lost branch, the flow that every element gains per MW that the branch carried.</summary>
    public double[][] OutageFactors { get; } = outageFactors;

    /// <returns>A state for each contingency, or null where its loss splits the grid.</returns>
    public static GridState?[] After(IReadOnlyList<Contingency> contingencies, DcGrid grid)
    {
        const int AtOnce = BusValues.Cases;
        var states = new GridState?[contingencies.Count];
        Work.Share((states.Length + AtOnce - 1) / AtOnce, Environment.ProcessorCount, (batch, _) =>
        {
            var some = contingencies.Skip(batch * AtOnce).Take(AtOnce).ToArray();
            int[][] lost = Array.ConvertAll(some, loss =>
                loss.Branches.Select(grid.FindBranch).OfType<int>().Distinct().Order().ToArray()
            );
            var transfers = grid.FlowsAcross([.. lost.SelectMany(branches => branches)]);
            for (int i = 0, taken = 0; i < some.Length; taken += lost[i++].Length)
                states[batch * AtOnce + i] = After(some[i], lost[i], transfers[taken..(taken + lost[i].Length)]);
        });
        return states;
    }

    private static GridState? After(Contingency contingency, int[] lost, double[][] transfers)
    {
        var factors = lost.Length switch
        {
            0 => [],
            1 => ForOneBranch(lost[0], transfers[0]),
            _ => ForSeveralBranches(lost, transfers),
        };
        if (factors is null)
            return null;
        for (var i = 0; i < lost.Length; i++)
        {
            foreach (var branch in lost)
                factors[i][branch] = branch == lost[i] ? -1 : 0;
        }

        return new GridState(contingency.Name, lost, factors);
    }

    private static double[][]? ForOneBranch(int lost, double[] transfer)
    {
        var detour = 1 - transfer[lost];
        if (Math.Abs(detour) < LeastDetour)
            return null;
        Vectors.Scale(transfer, 1 / detour);
        return [transfer];
    }

    private static double[][]? ForSeveralBranches(int[] lost, double[][] transfers)
    {
        var detours = Matrix<double>.Build.Dense(lost.Length, lost.Length, (i, j) =>
            (i == j ? 1 : 0) - transfers[j][lost[i]]
        );
        if (detours.Svd(computeVectors: false).S.Minimum() < LeastDetour)
            return null;
        var inverse = detours.Inverse();
        var factors = new double[lost.Length][];
        for (var j = 0; j < lost.Length; j++)
        {
            factors[j] = new double[transfers[j].Length];
            for (var i = 0; i < lost.Length; i++)
                Vectors.AddScaled(transfers[i], inverse[i, j], factors[j]);
        }

        return factors;
    }
}
