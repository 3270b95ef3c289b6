using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CrrScheduler.Clearing.Numerics;

namespace CrrScheduler.Clearing.Solving;

/// <summary>
/// The MW that each limit sheds per dollar on each limit's shadow price. With S the limits' shift factors by terminal, P the
/// paths' terminals and D the MW that each path gives up per dollar, it is S (P D Pᵀ) Sᵀ: dense, but only as wide as the
/// limits, however many orders there are.
/// </summary>
internal sealed class CurvatureMatrix(Terminals terminals, int threads)
{
    /// <summary>A thread with fewer multiplications than this to do joins in too late.</summary>
    private const int WorthSharing = 2_000_000;

    private readonly SymmetricMatrix matrix = new();
    private readonly PanelMatrix factors = new();

    /// <summary>Two panels of S (P D Pᵀ) for each thread.</summary>
    private readonly PanelMatrix[] scratch = [.. Enumerable.Range(0, threads).Select(_ => new PanelMatrix())];

    /// <summary>The terminals of the paths that have a weight, which are the columns of <see cref="factors"/>.</summary>
    private readonly int[] used = new int[terminals.Count];
    private readonly int[] columnOf = new int[terminals.Count];

    /// <summary>Each such path under both of its columns; those of column c begin at firstEnd[c].</summary>
    private readonly PathEnd[] ends = new PathEnd[2 * terminals.From.Length];
    private readonly int[] firstEnd = new int[terminals.Count + 1];

    /// <summary>The result lasts until the next call.</summary>
    public SymmetricMatrix Of(double[][] rows, double[] weightByPath)
    {
        var columns = ListPaths(weightByPath);
        matrix.Resize(rows.Length);
        factors.Resize(rows.Length, columns);
        var pairs = factors.Panels / 2;
        var shares = (int)Math.Clamp((long)rows.Length * rows.Length * columns / 2 / WorthSharing, 1, threads);
        Work.Share(factors.Panels, shares, (panel, _) => Pack(rows, panel));
        Work.Share(pairs, shares, (pair, thread) => FormColumns(pair, scratch[thread]));
        return matrix;
    }

    [MethodImpl(Simd.Optimized)]
    private int ListPaths(double[] weights)
    {
        var from = terminals.From;
        var to = terminals.To;
        var next = new int[terminals.Count];
        for (var path = 0; path < weights.Length; path++)
        {
            if (weights[path] > 0)
            {
                next[from[path]]++;
                next[to[path]]++;
            }
        }

        var columns = 0;
        for (var terminal = 0; terminal < next.Length; terminal++)
        {
            if (next[terminal] == 0)
                continue;
            used[columns] = terminal;
            columnOf[terminal] = columns;
            firstEnd[columns + 1] = firstEnd[columns] + next[terminal];
            next[terminal] = firstEnd[columns++];
        }

        for (var path = 0; path < weights.Length; path++)
        {
            if (weights[path] > 0)
            {
                ends[next[from[path]]++] = new PathEnd(columnOf[to[path]], weights[path]);
                ends[next[to[path]]++] = new PathEnd(columnOf[from[path]], weights[path]);
            }
        }

        return columns;
    }

    [MethodImpl(Simd.Optimized)]
    private void Pack(double[][] rows, int panel)
    {
        var packed = factors.Panel(panel).Flat();
        var columns = used.AsSpan(0, factors.Columns);
        var count = Math.Min(Simd.Width, rows.Length - panel * Simd.Width);
        if (count < Simd.Width)
            packed.Clear();
        for (var lane = 0; lane < count; lane++)
        {
            var row = rows[panel * Simd.Width + lane];
            for (var column = 0; column < columns.Length; column++)
                packed[column * Simd.Width + lane] = row[columns[column]];
        }
    }

    /// <summary>Sixteen columns, from the diagonal down.</summary>
    [MethodImpl(Simd.Optimized)]
    private void FormColumns(int pair, PanelMatrix weighted)
    {
        var left = 2 * pair;
        weighted.Resize(2 * Simd.Width, factors.Columns);
        Weigh(left, weighted);
        Span<Vector512<double>> tile = stackalloc Vector512<double>[Tile.Length];
        for (var panel = left; panel < factors.Panels; panel += 2)
        {
            for (var half = 0; half < 2; half++)
            {
                Tile.Multiply(factors.Panel(panel), factors.Panel(panel + 1), weighted.Panel(half), tile);
                matrix.SetTile(panel * Simd.Width, (left + half) * Simd.Width, tile.Flat());
            }
        }
    }

    /// <summary>
    /// Two panels of S times P D Pᵀ. Takes each path's difference before its weight, which can be huge, so that a path with
    /// no flow adds exactly 0.
    /// </summary>
    [MethodImpl(Simd.Optimized)]
    private void Weigh(int panel, PanelMatrix product)
    {
        var upper = factors.Panel(panel);
        var lower = factors.Panel(panel + 1);
        var upperSums = product.Panel(0);
        var lowerSums = product.Panel(1);
        for (var column = 0; column < upper.Length; column++)
        {
            var a = upper[column];
            var b = lower[column];
            var aSum = Vector512<double>.Zero;
            var bSum = Vector512<double>.Zero;
            foreach (var end in ends.AsSpan(firstEnd[column]..firstEnd[column + 1]))
            {
                aSum = aSum.Plus(a - upper[end.Other], end.Weight);
                bSum = bSum.Plus(b - lower[end.Other], end.Weight);
            }

            upperSums[column] = aSum;
            lowerSums[column] = bSum;
        }
    }

    private readonly record struct PathEnd(int Other, double Weight);
}
