using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CrrScheduler.Clearing.Numerics;

/// <summary>
/// A dense matrix in panels of eight rows, each column of a panel one vector. Products in this layout need no sums across
/// lanes. The rows are padded with zeros to an even number of panels.
/// </summary>
internal sealed class PanelMatrix
{
    private readonly double[] values;

    /// <summary>Where the first cache line begins. A vector that lies across two takes twice as long to load.</summary>
    private readonly int start;

    public PanelMatrix(int rows, int columns)
    {
        (Panels, Columns) = ((Simd.Needed(rows) + 1) / 2 * 2, columns);
        values = GC.AllocateArray<double>(checked((Rows * columns) + Simd.Width), pinned: true);
        start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(values, 0) / sizeof(double) & (Simd.Width - 1));
    }

    public int Panels { get; }

    public int Rows => Panels * Simd.Width;

    public int Columns { get; }

    public ref double this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref values[start + (row / Simd.Width * Columns + column) * Simd.Width + row % Simd.Width];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector512<double>> Panel(int panel) =>
        MemoryMarshal.Cast<double, Vector512<double>>(
            values.AsSpan(start + panel * Columns * Simd.Width, Columns * Simd.Width)
        );

    [MethodImpl(Simd.Optimized)]
    public static PanelMatrix OfRows(IReadOnlyList<double[]> rows, int columns)
    {
        var matrix = new PanelMatrix(rows.Count, columns);
        for (var row = 0; row < rows.Count; row++)
        {
            var values = rows[row];
            for (var column = 0; column < columns; column++)
                matrix[row, column] = values[column];
        }

        return matrix;
    }

    [MethodImpl(Simd.Optimized)]
    public void Multiply(double[] byColumn, Vector512<double>[] byRow)
    {
        for (var panel = 0; panel < Panels; panel += 2)
        {
            Span<Vector512<double>> upper = Panel(panel),
                lower = Panel(panel + 1);
            Vector512<double> a = default,
                b = default;
            for (var column = 0; column < upper.Length; column++)
            {
                a = a.Plus(upper[column], byColumn[column]);
                b = b.Plus(lower[column], byColumn[column]);
            }

            (byRow[panel], byRow[panel + 1]) = (a, b);
        }
    }

    [MethodImpl(Simd.Optimized)]
    public void MultiplyTransposed(Vector512<double>[] byRow, double[] byColumn, Vector512<double>[] scratch)
    {
        Array.Clear(scratch);
        for (var panel = 0; panel < Panels; panel += 2)
        {
            Span<Vector512<double>> upper = Panel(panel),
                lower = Panel(panel + 1);
            var (a, b) = (byRow[panel], byRow[panel + 1]);
            for (var column = 0; column < upper.Length; column++)
                scratch[column] += upper[column] * a + lower[column] * b;
        }

        for (var column = 0; column < Columns; column++)
            byColumn[column] = scratch[column].Total();
    }

    /// <summary>
    /// Adds one tile of sign × left × rightᵀ, taken over their first <paramref name="depth"/> columns: two panels of rows from
    /// <paramref name="panel"/> on, by the eight rows of <paramref name="right"/>. The whole tile stays in registers.
    /// </summary>
    [MethodImpl(Simd.Optimized)]
    public void AddTile(
        int panel,
        int firstColumn,
        double sign,
        PanelMatrix left,
        Span<Vector512<double>> right,
        int depth
    )
    {
        var upper = left.Panel(panel)[..depth];
        var lower = left.Panel(panel + 1)[..depth];
        ReadOnlySpan<double> scales = right.Flat();
        Vector512<double> a0 = default,
            a1 = default,
            a2 = default,
            a3 = default;
        Vector512<double> a4 = default,
            a5 = default,
            a6 = default,
            a7 = default;
        Vector512<double> b0 = default,
            b1 = default,
            b2 = default,
            b3 = default;
        Vector512<double> b4 = default,
            b5 = default,
            b6 = default,
            b7 = default;
        for (var i = 0; i < upper.Length; i++)
        {
            var (a, b) = (upper[i], lower[i]);
            var s = scales.Slice(i * Simd.Width, Simd.Width);
            (a0, b0) = (a0.Plus(a, s[0]), b0.Plus(b, s[0]));
            (a1, b1) = (a1.Plus(a, s[1]), b1.Plus(b, s[1]));
            (a2, b2) = (a2.Plus(a, s[2]), b2.Plus(b, s[2]));
            (a3, b3) = (a3.Plus(a, s[3]), b3.Plus(b, s[3]));
            (a4, b4) = (a4.Plus(a, s[4]), b4.Plus(b, s[4]));
            (a5, b5) = (a5.Plus(a, s[5]), b5.Plus(b, s[5]));
            (a6, b6) = (a6.Plus(a, s[6]), b6.Plus(b, s[6]));
            (a7, b7) = (a7.Plus(a, s[7]), b7.Plus(b, s[7]));
        }

        Add(Panel(panel)[firstColumn..], sign, [a0, a1, a2, a3, a4, a5, a6, a7]);
        Add(Panel(panel + 1)[firstColumn..], sign, [b0, b1, b2, b3, b4, b5, b6, b7]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(Span<Vector512<double>> columns, double sign, ReadOnlySpan<Vector512<double>> tile)
    {
        for (var column = 0; column < tile.Length; column++)
            columns[column] = columns[column].Plus(tile[column], sign);
    }
}
