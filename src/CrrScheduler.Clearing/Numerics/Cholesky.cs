using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CrrScheduler.Clearing.Numerics;

/// <summary>Factors some rows and columns of a positive semidefinite matrix as L Lᵀ, and solves with the two halves.</summary>
internal sealed class Cholesky
{
    private const int Width = Simd.Width;

    /// <summary>
    /// Parallel circuits and similar contingencies give equal rows; this much on the diagonal tells them apart.
    /// </summary>
    private const double Ridge = 1e-14;

    private readonly PanelMatrix matrix = new();
    private double[] diagonal = [];
    private double[] inversePivots = [];
    private Vector512<double>[] known = [];

    /// <summary>The length of the vectors that it solves for: the rows, and zeros after them.</summary>
    public int Length => matrix.Rows;

    [MethodImpl(Simd.Optimized)]
    public void Factor(SymmetricMatrix source, int[] rows)
    {
        Load(source, rows);
        Span<Vector512<double>> tile = stackalloc Vector512<double>[Tile.Length];
        for (var panel = 0; panel < matrix.Panels; panel++)
        {
            var first = panel * Width;
            for (var below = panel / 2 * 2; below < matrix.Panels; below += 2)
            {
                Tile.Multiply(matrix.Panel(below), matrix.Panel(below + 1), matrix.Panel(panel)[..first], tile);
                if (below == panel)
                    FinishDiagonal(panel, tile[..Width]);
                else if (below > panel)
                    FinishBelow(below, panel, tile[..Width]);
                if (below + 1 == panel)
                    FinishDiagonal(panel, tile[Width..]);
                else
                    FinishBelow(below + 1, panel, tile[Width..]);
            }
        }
    }

    /// <summary>Overwrites x with L⁻¹ x, where x is 0 before the given row.</summary>
    [MethodImpl(Simd.Optimized)]
    public void SolveLower(double[] x, int firstRow = 0)
    {
        for (var panel = firstRow / Width; panel < matrix.Panels; panel++)
        {
            var columns = matrix.Panel(panel);
            var first = panel * Width;
            var rest = Vector512.Create(x, first);
            for (var column = firstRow; column < first; column++)
                rest = rest.Plus(columns[column], -x[column]);
            rest.CopyTo(x, first);
            for (var row = first; row < first + Width; row++)
            {
                for (var earlier = first; earlier < row; earlier++)
                    x[row] -= matrix[row, earlier] * x[earlier];
                x[row] *= inversePivots[row];
            }
        }
    }

    /// <summary>Overwrites x with L⁻ᵀ x.</summary>
    [MethodImpl(Simd.Optimized)]
    public void SolveUpper(double[] x)
    {
        var sums = known;
        Array.Clear(sums);
        for (var panel = matrix.Panels - 1; panel >= 0; panel--)
        {
            var columns = matrix.Panel(panel);
            var first = panel * Width;
            for (var row = first + Width - 1; row >= first; row--)
            {
                var rest = x[row] - sums[row].Total();
                for (var later = row + 1; later < first + Width; later++)
                    rest -= matrix[later, row] * x[later];
                x[row] = rest * inversePivots[row];
            }

            var solved = Vector512.Create(x, first);
            for (var column = 0; column < first; column++)
                sums[column] = Vector512.FusedMultiplyAdd(columns[column], solved, sums[column]);
        }
    }

    [MethodImpl(Simd.Optimized)]
    private void Load(SymmetricMatrix source, int[] rows)
    {
        matrix.Resize(rows.Length, PanelMatrix.Padded(rows.Length));
        if (diagonal.Length != Length)
        {
            diagonal = new double[Length];
            inversePivots = new double[Length];
            known = new Vector512<double>[Length];
        }

        for (var row = 0; row < Length; row++)
        {
            var panel = matrix.Panel(row / Width).Flat();
            if (row % Width == 0)
                panel[..((row + Width) * Width)].Clear();
            diagonal[row] = 0;
            if (row >= rows.Length)
                continue;
            var values = source.Row(rows[row]);
            for (var column = 0; column < row; column++)
                panel[column * Width + row % Width] = values[rows[column]];
            diagonal[row] = values[rows[row]];
            matrix[row, row] = diagonal[row] * (1 + Ridge);
        }
    }

    [MethodImpl(Simd.Optimized)]
    private void FinishDiagonal(int panel, Span<Vector512<double>> earlierColumns)
    {
        var first = panel * Width;
        var products = earlierColumns.Flat();
        for (var column = first; column < first + Width; column++)
        {
            for (var row = column; row < first + Width; row++)
            {
                var rest = matrix[row, column] - products[(column - first) * Width + row - first];
                for (var earlier = first; earlier < column; earlier++)
                    rest -= matrix[row, earlier] * matrix[column, earlier];

                // A pivot that has lost even its ridge is noise: its row repeats others, and gets a solution of 0.
                if (row == column)
                    inversePivots[column] = rest > Ridge / 10 * diagonal[column] ? 1 / Math.Sqrt(rest) : 0;
                matrix[row, column] = rest * inversePivots[column];
            }
        }
    }

    [MethodImpl(Simd.Optimized)]
    private void FinishBelow(int below, int panel, Span<Vector512<double>> earlierColumns)
    {
        var first = panel * Width;
        var columns = matrix.Panel(below).Slice(first, Width);
        var triangle = matrix.Panel(panel).Slice(first, Width).Flat();
        for (var column = 0; column < Width; column++)
        {
            var rest = columns[column] - earlierColumns[column];
            for (var earlier = 0; earlier < column; earlier++)
                rest = rest.Plus(columns[earlier], -triangle[earlier * Width + column]);
            columns[column] = rest * inversePivots[first + column];
        }
    }
}
