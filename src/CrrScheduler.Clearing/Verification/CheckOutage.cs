using System.Runtime.CompilerServices;
using CrrScheduler.Clearing.Grid;
using MathNet.Numerics.LinearAlgebra;

namespace CrrScheduler.Clearing.Verification;

/// <summary>
/// A contingency, by compensation: losing branches is the same as sending across each just so much that it carries it all itself.
/// </summary>
internal sealed class CheckOutage
{
    private const double LeastBypass = 1e-7;

    /// <summary>Each line's flow per MW sent across each lost branch.</summary>
    private readonly double[][] responses;

    /// <summary>The MW to send across lost branch i per MW that lost branch j carried.</summary>
    private readonly double[,] sends;

    private CheckOutage(string? name, int[] lost, double[][] responses, double[,] sends)
    {
        Name = name;
        Lost = lost;
        this.responses = responses;
        this.sends = sends;
    }

    public static CheckOutage None { get; } = new(null, [], [], new double[0, 0]);

    public string? Name { get; }

    public int[] Lost { get; }

    /// <summary>
    /// It holds only until the same thread makes the next: fresh memory for each would cost more than the sums.
    /// </summary>
    /// <returns>Null for a contingency that is not tested: it splits the grid, or its branches are out already.</returns>
    public static CheckOutage? Of(Contingency contingency, CheckGrid grid)
    {
        int[] lost =
        [
            .. contingency
                .Branches.Distinct()
                .Where(grid.BranchNumbers.ContainsKey)
                .Select(name => grid.BranchNumbers[name]),
        ];
        if (lost.Length == 0)
            return null;
        double[][] responses = [.. lost.Select(grid.Response)];
        if (lost is [var only] && 1 - responses[0][only] is var around)
            return Math.Abs(around) < LeastBypass
                ? null
                : new CheckOutage(
                    contingency.Name,
                    lost,
                    responses,
                    new[,]
                    {
                        { 1 / around },
                    }
                );
        var bypass =
            CreateMatrix.DenseIdentity<double>(lost.Length)
            - CreateMatrix.Dense(lost.Length, lost.Length, (row, column) => responses[column][lost[row]]);
        return bypass.Svd(computeVectors: false).S.Minimum() < LeastBypass
            ? null
            : new CheckOutage(contingency.Name, lost, responses, bypass.Inverse().ToArray());
    }

    /// <summary>What a line gains per MW that lost branch j carried.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Gain(int line, int j)
    {
        if (Lost.AsSpan().Contains(line))
            return line == Lost[j] ? -1 : 0;
        var gain = 0.0;
        for (var i = 0; i < responses.Length; i++)
            gain += responses[i][line] * sends[i, j];
        return gain;
    }

    /// <summary>The lines whose flow could change by more than their margin, given the gross flow on each line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<int> Threatened(double[] gross, double[] margins)
    {
        var mostSent = new double[Lost.Length];
        for (var i = 0; i < Lost.Length; i++)
        {
            for (var j = 0; j < Lost.Length; j++)
                mostSent[i] += Math.Abs(sends[i, j]) * gross[Lost[j]];
        }

        List<int> threatened = [];
        for (var line = 0; line < margins.Length; line++)
        {
            var change = 0.0;
            for (var i = 0; i < mostSent.Length; i++)
                change += Math.Abs(responses[i][line]) * mostSent[i];
            if (!(change <= margins[line]))
                threatened.Add(line);
        }

        return threatened;
    }

    public double[] Gains(int line)
    {
        var gains = new double[Lost.Length];
        for (var j = 0; j < gains.Length; j++)
            gains[j] = Gain(line, j);
        return gains;
    }
}
