using System.Runtime.CompilerServices;

namespace CrrScheduler.Clearing.Numerics;

/// <summary>A symmetric matrix with both halves stored, so that every row is one span.</summary>
internal sealed class SymmetricMatrix
{
    private double[] values = [];

    public int Size { get; private set; }

    /// <summary>A row's length, which leaves room for whole tiles.</summary>
    private int stride;

    /// <inheritdoc cref="PanelMatrix.Resize"/>
    public void Resize(int size)
    {
        Size = size;

        // With a stride that is a power of two, a column's entries would all compete for one line of the cache.
        stride = PanelMatrix.Padded(size) + Simd.Width;
        if (values.Length < stride * stride)
            values = new double[stride * stride * 3 / 2];
    }

    public Span<double> Row(int row) => values.AsSpan(row * stride, Size);

    /// <summary>Writes a <see cref="Tile"/> and its mirror image, but nothing of it that lies above the diagonal.</summary>
    [MethodImpl(Simd.Optimized)]
    public void SetTile(int firstRow, int firstColumn, ReadOnlySpan<double> tile)
    {
        var all = values;
        for (var part = 0; part < Tile.Length; part++)
        {
            var column = firstColumn + part % Simd.Width;
            var top = firstRow + part / Simd.Width * Simd.Width;
            for (var row = Math.Max(top, column); row < top + Simd.Width; row++)
                all[row * stride + column] = all[column * stride + row] = tile[part * Simd.Width + row - top];
        }
    }
}
