using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CrrScheduler.Clearing.Numerics;

/// <summary>
/// A dense matrix in panels of eight rows, each column of a panel one vector. Products in this layout need no sums across
/// lanes. The rows are padded to an even number of panels.
/// </summary>
internal sealed class PanelMatrix
{
    private double[] values = [];

    /// <summary>Where the first cache line begins. A vector that lies across two takes twice as long to load.</summary>
    private int start;

    public int Panels { get; private set; }

    public int Rows => Panels * Simd.Width;

    public int Columns { get; private set; }

    public ref double this[int row, int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref values[start + ((row >> 3) * Columns + column) * Simd.Width + (row & 7)];
    }

    public static int Padded(int rows) => (Simd.Needed(rows) + 1) / 2 * 2 * Simd.Width;

    /// <summary>Keeps its memory where that is enough, so the caller must write every entry that it reads.</summary>
    public void Resize(int rows, int columns)
    {
        Panels = Padded(rows) / Simd.Width;
        Columns = columns;
        var needed = checked(Rows * columns + Simd.Width);
        if (values.Length >= needed)
            return;
        values = GC.AllocateArray<double>(needed + needed / 2, pinned: true);
        start = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(values, 0) / sizeof(double) & (Simd.Width - 1));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector512<double>> Panel(int panel) =>
        MemoryMarshal.Cast<double, Vector512<double>>(
            values.AsSpan(start + panel * Columns * Simd.Width, Columns * Simd.Width)
        );
}
