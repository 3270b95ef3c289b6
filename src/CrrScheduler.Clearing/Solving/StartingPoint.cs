using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CrrScheduler.Clearing.Numerics;

namespace CrrScheduler.Clearing.Solving;

/// <summary>Where the interior point method sets out from.</summary>
internal static class StartingPoint
{
    /// <summary>Against very many segments, rows that start as weak as one of them block the first twenty steps.</summary>
    private const double LargeRowProduct = 30;

    /// <summary>Far enough from the bounds that the new rows can still move every price.</summary>
    private const double WarmProduct = 0.01;

    public static Iterate Of(ScaledProgram scaled, Shortcuts? shortcuts) =>
        shortcuts?.Estimates is { } estimates && estimates.Any(price => price > 0)
            ? Centred(scaled, estimates)
            : HalfFilled(scaled, shortcuts is null ? 1 : LargeRowProduct);

    /// <summary>Each segment where the central path has it at the estimated prices.</summary>
    [MethodImpl(Simd.Optimized)]
    private static Iterate Centred(ScaledProgram scaled, double[] estimates)
    {
        var at = new Iterate(scaled);
        at.Y.Flat().Fill(WarmProduct / scaled.MeanMw);
        for (var row = 0; row < estimates.Length; row++)
            at.Y.Flat()[row] += estimates[row] / scaled.Unit;

        var costs = scaled.BySegment();
        scaled.Costs(at.Y, costs);
        for (var i = 0; i < costs.Length; i++)
        {
            var margin = scaled.C[i] - scaled.Q[i] * 0.5 - costs[i];
            var product = scaled.BarrierWeight[i] * WarmProduct;
            var root = Vector512.Sqrt(margin * margin + product * product * 4);
            at.Z[i] = (root - margin) * 0.5 + product;
            at.W[i] = (root + margin) * 0.5 + product;
            at.X[i] = product / at.Z[i];
            at.T[i] = product / at.W[i];
        }

        scaled.Flows(at.X, at.S);
        for (var row = 0; row < at.S.Length; row++)
            at.S[row] = Vector512.Max(
                Vector512.Abs(scaled.H[row] - at.S[row]),
                Vector512.Create(WarmProduct) / at.Y[row]
            );
        return at;
    }

    /// <summary>
    /// Every segment half filled, with prices that meet its own condition. An overloaded row gets as much slack as its
    /// overload, so that the step which mends it is not blocked at once.
    /// </summary>
    [MethodImpl(Simd.Optimized)]
    private static Iterate HalfFilled(ScaledProgram scaled, double rowProduct)
    {
        var at = new Iterate(scaled);
        at.X.Flat().Fill(0.5);
        at.T.Flat().Fill(0.5);
        scaled.Flows(at.X, at.S);
        for (var row = 0; row < at.S.Length; row++)
        {
            at.S[row] = Vector512.Max(Vector512.Abs(scaled.H[row] - at.S[row]), Vector512.Create(scaled.MeanMw));
            at.Y[row] = Vector512.Create(rowProduct) / at.S[row];
        }

        var costs = scaled.BySegment();
        scaled.Costs(at.Y, costs);
        for (var i = 0; i < costs.Length; i++)
        {
            var margin = scaled.C[i] - scaled.Q[i] * 0.5 - costs[i];
            at.Z[i] = Vector512.Max(-margin, default) + scaled.BarrierWeight[i] * 2;
            at.W[i] = Vector512.Max(margin, default) + scaled.BarrierWeight[i] * 2;
        }

        return at;
    }
}
