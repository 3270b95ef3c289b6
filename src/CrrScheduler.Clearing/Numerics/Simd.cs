using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace CrrScheduler.Clearing.Numerics;

/// <summary>
/// Doubles, eight at a time. The width is fixed and sums run in one order, so that no result depends on the processor's
/// vector size or on where an array lies in memory, as the sums of <c>TensorPrimitives</c> do.
/// </summary>
internal static class Simd
{
    public const int Width = 8;

    /// <summary>For inner loops: a clearing is over before tiered compilation would get to them.</summary>
    public const MethodImplOptions Optimized = MethodImplOptions.AggressiveOptimization;

    public static int Needed(int count) => (count + Width - 1) / Width;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<double> Flat(this Span<Vector512<double>> lanes) =>
        MemoryMarshal.Cast<Vector512<double>, double>(lanes);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Total(this Vector512<double> v) => v[0] + v[1] + (v[2] + v[3]) + (v[4] + v[5] + (v[6] + v[7]));

    /// <summary>sum + a × b, rounded once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector512<double> Plus(this Vector512<double> sum, Vector512<double> a, double b) =>
        Vector512.FusedMultiplyAdd(a, Vector512.Create(b), sum);
}
