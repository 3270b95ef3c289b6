using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CrrScheduler.Clearing.Numerics;

namespace CrrScheduler.Clearing.Solving;

/// <summary>A point of the interior point method, or a step from one. At the optimum X·Z, T·W and S·Y are all 0.</summary>
internal sealed class Iterate(ScaledProgram scaled)
{
    /// <summary>The part of each segment that is filled.</summary>
    public Vector512<double>[] X { get; } = scaled.BySegment();

    /// <summary>The part that is not. It is kept apart because 1 − X would lose its digits.</summary>
    public Vector512<double>[] T { get; } = scaled.BySegment();

    /// <summary>The price of X ≥ 0.</summary>
    public Vector512<double>[] Z { get; } = scaled.BySegment();

    /// <summary>The price of T ≥ 0.</summary>
    public Vector512<double>[] W { get; } = scaled.BySegment();

    /// <summary>Each row's slack.</summary>
    public Vector512<double>[] S { get; } = scaled.ByRow();

    /// <summary>Each row's shadow price.</summary>
    public Vector512<double>[] Y { get; } = scaled.ByRow();

    /// <summary>The duality gap after a step of this length.</summary>
    public double GapAfter(Iterate step, double length) =>
        Product(X, Z, step.X, step.Z, length)
        + Product(T, W, step.T, step.W, length)
        + Product(S, Y, step.S, step.Y, length);

    public void Advance(Iterate step, double length)
    {
        Add(X, step.X, length);
        Add(T, step.T, length);
        Add(Z, step.Z, length);
        Add(W, step.W, length);
        Add(S, step.S, length);
        Add(Y, step.Y, length);
    }

    /// <summary>How much of a step can be taken before a row's slack or price reaches 0, at most 1.</summary>
    [MethodImpl(Simd.Optimized)]
    public double RowsAllow(Iterate step)
    {
        var shrink = Vector512<double>.One;
        for (var row = 0; row < S.Length; row++)
            shrink = Vector512.Max(shrink, -Vector512.Min(step.S[row] / S[row], step.Y[row] / Y[row]));
        return 1 / shrink.Greatest();
    }

    /// <summary>
    /// Advances further than some segments allow, and stops each of those short of its bound. Among very many segments a few
    /// would cut every step short; the next step makes up for the error that holding them back leaves.
    /// </summary>
    [MethodImpl(Simd.Optimized)]
    public void AdvanceClipped(Iterate step, double length)
    {
        const double LeastKept = 0.3;
        for (var i = 0; i < X.Length; i++)
        {
            var x = Vector512.MaxNative(X[i].Plus(step.X[i], length), X[i] * LeastKept);
            var t = Vector512.MaxNative(T[i].Plus(step.T[i], length), T[i] * LeastKept);
            X[i] = x / (x + t);
            T[i] = t / (x + t);
            Z[i] = Vector512.MaxNative(Z[i].Plus(step.Z[i], length), Z[i] * LeastKept);
            W[i] = Vector512.MaxNative(W[i].Plus(step.W[i], length), W[i] * LeastKept);
        }

        Add(S, step.S, length);
        Add(Y, step.Y, length);
    }

    [MethodImpl(Simd.Optimized)]
    private static double Product(
        Vector512<double>[] a,
        Vector512<double>[] b,
        Vector512<double>[] da,
        Vector512<double>[] db,
        double length
    )
    {
        var sum = Vector512<double>.Zero;
        for (var i = 0; i < a.Length; i++)
            sum += a[i].Plus(da[i], length) * b[i].Plus(db[i], length);
        return sum.Total();
    }

    [MethodImpl(Simd.Optimized)]
    private static void Add(Vector512<double>[] values, Vector512<double>[] step, double length)
    {
        for (var i = 0; i < values.Length; i++)
            values[i] = values[i].Plus(step[i], length);
    }
}
