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

    /// <summary>A thread with fewer multiplications than this to do joins in too late.</summary>
    private const int WorthSharing = 2_000_000;

    private readonly ScaledProgram scaled;
    private readonly PanelMatrix matrix;
    private readonly Cholesky cholesky;
    private readonly PathWeights paths;

    /// <summary>Two panels of S (P D Pᵀ) for each thread.</summary>
    private readonly PanelMatrix[] scratch;

    public NormalMatrix(ScaledProgram scaled)
    {
        this.scaled = scaled;
        matrix = new PanelMatrix(scaled.Factors.Rows, scaled.Factors.Rows);
        cholesky = new Cholesky(matrix);
        paths = new PathWeights(scaled.Program);
        var shares = (long)matrix.Rows * matrix.Rows * scaled.Factors.Columns / 2 / WorthSharing;
        var threads = (int)Math.Clamp(shares, 1, Environment.ProcessorCount);
        scratch =
        [
            .. Enumerable.Range(0, threads).Select(_ => new PanelMatrix(2 * Simd.Width, scaled.Factors.Columns)),
        ];
    }

    [MethodImpl(Simd.Optimized)]
    public void Factor(Vector512<double>[] d, Vector512<double>[] e)
    {
        paths.Weigh(d.Flat());

        // Each tile is summed by one thread in one order, so the result does not depend on how many there are.
        var taken = -1;
        Parallel.For(0, scratch.Length, thread =>
        {
            for (int pair; (pair = Interlocked.Increment(ref taken)) < matrix.Panels / 2; )
                FormColumns(pair, scratch[thread]);
        });
        for (var row = 0; row < matrix.Rows; row++)
            matrix[row, row] += Ridge * Math.Abs(matrix[row, row]) + e.Flat()[row];
        cholesky.Factor();
    }

    public void Solve(Vector512<double>[] values) => cholesky.Solve(values);

    /// <summary>Sixteen columns, from the diagonal down.</summary>
    [MethodImpl(Simd.Optimized)]
    private void FormColumns(int pair, PanelMatrix weighted)
    {
        var left = 2 * pair;
        var right = 2 * pair + 1;
        paths.Multiply(scaled.Factors, left, weighted);
        for (var panel = left; panel < matrix.Panels; panel += 2)
        {
            matrix.Panel(panel).Slice(left * Simd.Width, 2 * Simd.Width).Clear();
            matrix.Panel(panel + 1).Slice(left * Simd.Width, 2 * Simd.Width).Clear();
            matrix.AddTile(panel, left * Simd.Width, 1, scaled.Factors, weighted.Panel(0), weighted.Columns);
            matrix.AddTile(panel, right * Simd.Width, 1, scaled.Factors, weighted.Panel(1), weighted.Columns);
        }
    }
}
