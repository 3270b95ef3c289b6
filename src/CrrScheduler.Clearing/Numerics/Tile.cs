using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Panel = System.ReadOnlySpan<System.Runtime.Intrinsics.Vector512<double>>;

namespace CrrScheduler.Clearing.Numerics;

/// <summary>
/// The inner loop of every matrix product: two panels times a third's transpose, which is 16 rows by 8 columns. Each entry
/// is summed in one order whatever the width of the vectors, so both forms give the same bits.
/// </summary>
internal static class Tile
{
    /// <summary>The upper panel's eight columns, and then the lower panel's.</summary>
    public const int Length = 2 * Simd.Width;

    public static void Multiply(Panel upper, Panel lower, Panel right, Span<Vector512<double>> tile)
    {
        if (Vector512.IsHardwareAccelerated)
            MultiplyWide(upper, lower, right, tile);
        else
            MultiplyNarrow(upper, lower, right, tile);
    }

    /// <summary>For 32 registers of 512 bits, which hold the whole tile.</summary>
    [MethodImpl(Simd.Optimized)]
    public static void MultiplyWide(Panel upper, Panel lower, Panel right, Span<Vector512<double>> tile)
    {
        var scales = MemoryMarshal.Cast<Vector512<double>, double>(right);
        Vector512<double> a0,
            a1,
            a2,
            a3,
            a4,
            a5,
            a6,
            a7,
            b0,
            b1,
            b2,
            b3,
            b4,
            b5,
            b6,
            b7;
        a0 = a1 = a2 = a3 = a4 = a5 = a6 = a7 = b0 = b1 = b2 = b3 = b4 = b5 = b6 = b7 = default;
        for (var i = 0; i < right.Length; i++)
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

        Panel sums = [a0, a1, a2, a3, a4, a5, a6, a7, b0, b1, b2, b3, b4, b5, b6, b7];
        sums.CopyTo(tile);
    }

    /// <summary>For 16 registers of 256 bits, which hold a quarter of the tile at a time.</summary>
    [MethodImpl(Simd.Optimized)]
    public static void MultiplyNarrow(Panel upper, Panel lower, Panel right, Span<Vector512<double>> tile)
    {
        MultiplyQuarter(upper, right, 0, tile);
        MultiplyQuarter(upper, right, 4, tile[4..]);
        MultiplyQuarter(lower, right, 0, tile[8..]);
        MultiplyQuarter(lower, right, 4, tile[12..]);
    }

    [MethodImpl(Simd.Optimized)]
    private static void MultiplyQuarter(Panel left, Panel right, int firstColumn, Span<Vector512<double>> quarter)
    {
        // The slice is the one check of bounds: a check for each load would cost a third of the speed.
        ref var rows = ref Unsafe.As<Vector512<double>, double>(ref MemoryMarshal.GetReference(left[..right.Length]));
        ref var scales = ref Unsafe.As<Vector512<double>, double>(ref MemoryMarshal.GetReference(right));
        scales = ref Unsafe.Add(ref scales, firstColumn);
        Vector256<double> a0,
            a1,
            a2,
            a3,
            b0,
            b1,
            b2,
            b3;
        a0 = a1 = a2 = a3 = b0 = b1 = b2 = b3 = default;
        for (nuint i = 0, end = (nuint)right.Length * Simd.Width; i < end; i += Simd.Width)
        {
            var a = Vector256.LoadUnsafe(ref rows, i);
            var b = Vector256.LoadUnsafe(ref rows, i + 4);
            ref var scale = ref Unsafe.Add(ref scales, i);
            var s = Vector256.Create(scale);
            a0 = Vector256.FusedMultiplyAdd(a, s, a0);
            b0 = Vector256.FusedMultiplyAdd(b, s, b0);
            s = Vector256.Create(Unsafe.Add(ref scale, 1));
            a1 = Vector256.FusedMultiplyAdd(a, s, a1);
            b1 = Vector256.FusedMultiplyAdd(b, s, b1);
            s = Vector256.Create(Unsafe.Add(ref scale, 2));
            a2 = Vector256.FusedMultiplyAdd(a, s, a2);
            b2 = Vector256.FusedMultiplyAdd(b, s, b2);
            s = Vector256.Create(Unsafe.Add(ref scale, 3));
            a3 = Vector256.FusedMultiplyAdd(a, s, a3);
            b3 = Vector256.FusedMultiplyAdd(b, s, b3);
        }

        ReadOnlySpan<Vector256<double>> sums = [a0, b0, a1, b1, a2, b2, a3, b3];
        sums.CopyTo(MemoryMarshal.Cast<Vector512<double>, Vector256<double>>(quarter));
    }
}
