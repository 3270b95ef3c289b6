using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CrrScheduler.Clearing.Numerics;

/// <summary>Factors the lower triangle of a positive semidefinite matrix in place, and solves with it.</summary>
internal sealed class Cholesky(PanelMatrix matrix)
{
    private const int Width = Simd.Width;

    /// <summary>
    /// A pivot that has lost this much of its diagonal is noise: its row repeats others, and gets a solution of 0.
    /// </summary>
    private const double DependentPivot = 1e-15;

    /// <summary>Below this many multiplications, a column of tiles is done sooner than a second thread can join in.</summary>
    private const int WorthSharing = 2_000_000;

    private readonly double[] diagonal = new double[matrix.Rows];
    private readonly double[] inversePivots = new double[matrix.Rows];
    private readonly Vector512<double>[] known = new Vector512<double>[matrix.Rows];

    [MethodImpl(Simd.Optimized)]
    public void Factor()
    {
        for (var row = 0; row < matrix.Rows; row++)
            diagonal[row] = matrix[row, row];
        for (var panel = 0; panel < matrix.Panels; panel++)
        {
            SubtractEarlierColumns(panel);
            for (var below = panel; below < matrix.Panels; below++)
                FinishTile(below, panel);
        }
    }

    /// <summary>Overwrites the right-hand side with the solution.</summary>
    [MethodImpl(Simd.Optimized)]
    public void Solve(Vector512<double>[] values)
    {
        var x = values.Flat();
        for (var panel = 0; panel < values.Length; panel++)
        {
            var columns = matrix.Panel(panel);
            var first = panel * Width;
            var rest = values[panel];
            for (var column = 0; column < first; column++)
                rest = rest.Plus(columns[column], -x[column]);
            for (var row = first; row < first + Width; row++)
            {
                x[row] = rest[row - first] * inversePivots[row];
                rest = rest.Plus(columns[row], -x[row]);
            }
        }

        Array.Clear(known);
        for (var panel = values.Length - 1; panel >= 0; panel--)
        {
            var columns = matrix.Panel(panel);
            var first = panel * Width;
            for (var row = first + Width - 1; row >= first; row--)
            {
                var rest = x[row] - known[row].Total();
                for (var later = row + 1; later < first + Width; later++)
                    rest -= matrix[later, row] * x[later];
                x[row] = rest * inversePivots[row];
            }

            var solved = values[panel];
            for (var column = 0; column < first; column++)
                known[column] += columns[column] * solved;
        }
    }

    private void SubtractEarlierColumns(int panel)
    {
        var first = panel * Width;
        var pairs = matrix.Panels / 2;
        if ((long)first * (matrix.Rows - first) * Width > WorthSharing)
        {
            Parallel.For(panel / 2, pairs, Subtract);
            return;
        }

        for (var pair = panel / 2; pair < pairs; pair++)
            Subtract(pair);

        void Subtract(int pair) => matrix.AddTile(2 * pair, first, -1, matrix, matrix.Panel(panel), first);
    }

    [MethodImpl(Simd.Optimized)]
    private void FinishTile(int below, int panel)
    {
        var columns = matrix.Panel(below);
        var first = panel * Width;
        for (var column = first; column < first + Width; column++)
        {
            var rest = columns[column];
            for (var earlier = first; earlier < column; earlier++)
                rest = rest.Plus(columns[earlier], -matrix[column, earlier]);
            if (below == panel)
            {
                var pivot = rest[column - first];
                inversePivots[column] = pivot > DependentPivot * diagonal[column] ? 1 / Math.Sqrt(pivot) : 0;

                // What lies above the diagonal is never read, but left alone it would grow or decay out of range.
                rest &= Vector512.GreaterThanOrEqual(
                    Vector512<double>.Indices,
                    Vector512.Create((double)(column - first))
                );
            }

            columns[column] = rest * inversePivots[column];
        }
    }
}
