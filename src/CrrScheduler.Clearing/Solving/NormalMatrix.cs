using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CrrScheduler.Clearing.Numerics;

namespace CrrScheduler.Clearing.Solving;

/// <summary>
/// A D Aᵀ + E, formed as S (P D Pᵀ) Sᵀ + E: dense, but only as wide as the rows, however many segments there are.
/// </summary>
internal sealed class NormalMatrix
{
    /// <summary>
    /// Parallel circuits and similar contingencies give equal rows; this much on the diagonal tells them apart.
    /// </summary>
    private const double Ridge = 1e-14;

    /// <summary>Below this many multiplications, one thread is done sooner than a second can join in.</summary>
    private const int WorthSharing = 4_000_000;

    private readonly ScaledProgram scaled;
    private readonly PanelMatrix matrix;
    private readonly PanelMatrix weighted;
    private readonly Cholesky cholesky;
    private readonly double[] pathWeights;

    public NormalMatrix(ScaledProgram scaled)
    {
        this.scaled = scaled;
        matrix = new PanelMatrix(scaled.Factors.Rows, scaled.Factors.Rows);
        weighted = new PanelMatrix(scaled.Factors.Rows, scaled.Factors.Columns);
        cholesky = new Cholesky(matrix);
        pathWeights = new double[scaled.Program.Terminals.From.Length];
    }

    [MethodImpl(Lanes.Hot)]
    public void Factor(Vector512<double>[] d, Vector512<double>[] e)
    {
        Array.Clear(pathWeights);
        var segments = scaled.Program.Segments;
        var weights = d.Flat();
        for (var i = 0; i < segments.Length; i++)
            pathWeights[segments[i].Path] += weights[i] * segments[i].Mw * segments[i].Mw;

        // Each tile is summed by one thread in one order, so the result does not depend on how many there are.
        var threads = (long)matrix.Rows * matrix.Rows * weighted.Columns / 2 > WorthSharing ? -1 : 1;
        Parallel.For(0, matrix.Panels.Length / 2, new ParallelOptions { MaxDegreeOfParallelism = threads }, FormColumns);
        for (var row = 0; row < matrix.Rows; row++)
            matrix[row, row] += Ridge * Math.Abs(matrix[row, row]) + e.Flat()[row];
        cholesky.Factor();
    }

    public void Solve(Vector512<double>[] values) => cholesky.Solve(values);

    /// <summary>Sixteen columns, from the diagonal down.</summary>
    private void FormColumns(int pair)
    {
        var (left, right) = (2 * pair, 2 * pair + 1);
        Weigh(scaled.Factors.Panels[left], weighted.Panels[left]);
        Weigh(scaled.Factors.Panels[right], weighted.Panels[right]);
        for (var panel = left; panel < matrix.Panels.Length; panel += 2)
        {
            Array.Clear(matrix.Panels[panel], left * Lanes.Width, 2 * Lanes.Width);
            Array.Clear(matrix.Panels[panel + 1], left * Lanes.Width, 2 * Lanes.Width);
            matrix.AddTile(panel, left * Lanes.Width, 1, scaled.Factors, weighted.Panels[left], weighted.Columns);
            matrix.AddTile(panel, right * Lanes.Width, 1, scaled.Factors, weighted.Panels[right], weighted.Columns);
        }
    }

    /// <summary>
    /// Takes each path's difference before its weight, which can be huge, so that a path with no flow adds exactly 0.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    private void Weigh(Vector512<double>[] factors, Vector512<double>[] sums)
    {
        Array.Clear(sums);
        var (from, to, weights) = (scaled.Program.Terminals.From, scaled.Program.Terminals.To, pathWeights);
        for (var path = 0; path < weights.Length; path++)
        {
            var flow = (factors[from[path]] - factors[to[path]]) * weights[path];
            sums[from[path]] += flow;
            sums[to[path]] -= flow;
        }
    }
}
