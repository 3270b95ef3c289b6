using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CrrScheduler.Clearing.Numerics;

/// <summary>Sums over plain arrays, in an order that is the same on every processor.</summary>
internal static class Vectors
{
    [MethodImpl(Simd.Optimized)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var a = MemoryMarshal.Cast<double, Vector256<double>>(left);
        var b = MemoryMarshal.Cast<double, Vector256<double>>(right)[..a.Length];
        var even = Vector256<double>.Zero;
        var odd = Vector256<double>.Zero;
        var i = 0;
        for (; i + 1 < a.Length; i += 2)
        {
            even = Vector256.FusedMultiplyAdd(a[i], b[i], even);
            odd = Vector256.FusedMultiplyAdd(a[i + 1], b[i + 1], odd);
        }

        even += odd;
        var sum = even[0] + even[1] + (even[2] + even[3]);
        for (i *= Vector256<double>.Count; i < left.Length; i++)
            sum += left[i] * right[i];
        return sum;
    }

    [MethodImpl(Simd.Optimized)]
    public static void Scale(Span<double> values, double scale)
    {
        var vectors = MemoryMarshal.Cast<double, Vector256<double>>(values);
        for (var i = 0; i < vectors.Length; i++)
            vectors[i] *= scale;
        for (var i = vectors.Length * Vector256<double>.Count; i < values.Length; i++)
            values[i] *= scale;
    }

    /// <summary>sums += scale × values.</summary>
    [MethodImpl(Simd.Optimized)]
    public static void AddScaled(ReadOnlySpan<double> values, double scale, Span<double> sums)
    {
        var from = MemoryMarshal.Cast<double, Vector256<double>>(values);
        var to = MemoryMarshal.Cast<double, Vector256<double>>(sums)[..from.Length];
        var scales = Vector256.Create(scale);
        for (var i = 0; i < from.Length; i++)
            to[i] = Vector256.FusedMultiplyAdd(from[i], scales, to[i]);
        for (var i = from.Length * Vector256<double>.Count; i < values.Length; i++)
            sums[i] = Math.FusedMultiplyAdd(values[i], scale, sums[i]);
    }
}
