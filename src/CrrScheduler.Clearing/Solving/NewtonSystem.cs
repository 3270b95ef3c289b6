using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CrrScheduler.Clearing.Numerics;

namespace CrrScheduler.Clearing.Solving;

/// <summary>How far a point is from the optimum, in the market's own units.</summary>
/// <param name="Value">What the point is worth.</param>
/// <param name="Gap">How much more the optimum can be worth.</param>
/// <param name="FlowError">The worst row's, in MW.</param>
/// <param name="PriceError">The worst segment's, per MW.</param>
internal readonly record struct Residuals(double Value, double Gap, double FlowError, double PriceError)
{
    public double RelativeGap => Gap / Math.Max(Math.Abs(Value), 1);
}

/// <summary>The optimality conditions, linearised at a point.</summary>
internal sealed class NewtonSystem(ScaledProgram scaled, Iterate at)
{
    /// <summary>
    /// A flat segment is stepped as if it had this slight slope, which keeps the normal matrix within precision.
    /// </summary>
    private const double Damping = 1e-7;

    private readonly NormalMatrix normal = new(scaled);
    private readonly Vector512<double>[] dualResidual = scaled.BySegment();
    private readonly Vector512<double>[] weights = scaled.BySegment();
    private readonly Vector512<double>[] costs = scaled.BySegment();
    private readonly Vector512<double>[] primalResidual = scaled.ByRow();
    private readonly Vector512<double>[] slackRatio = scaled.ByRow();
    private readonly Vector512<double>[] priceStep = scaled.ByRow();

    [MethodImpl(Simd.Optimized)]
    public Residuals Measure()
    {
        scaled.Costs(at.Y, costs);
        Vector512<double> value = default,
            gap = default,
            flowError = default,
            priceError = default;
        var damping = Damping / (scaled.MeanMw * scaled.MeanMw);
        var tiny = Vector512.Create(1e-3);
        for (var i = 0; i < costs.Length; i++)
        {
            var x = at.X[i];
            var t = at.T[i];
            var z = at.Z[i];
            var w = at.W[i];
            var c = scaled.C[i];
            var q = scaled.Q[i];
            var mw = scaled.Mw[i];
            dualResidual[i] = c - q * x - costs[i] + z - w;
            weights[i] = x * t / ((q + mw * mw * damping) * x * t + z * t + w * x);
            value += (c - q * x * 0.5) * x;
            gap += x * z + t * w;
            priceError = Vector512.Max(priceError, Vector512.Abs(dualResidual[i]) / Vector512.MaxNative(mw, tiny));
        }

        scaled.Flows(at.X, primalResidual);
        for (var row = 0; row < primalResidual.Length; row++)
        {
            primalResidual[row] = scaled.H[row] - primalResidual[row] - at.S[row];
            slackRatio[row] = at.S[row] / at.Y[row];
            gap += at.S[row] * at.Y[row];
            flowError = Vector512.Max(flowError, Vector512.Abs(primalResidual[row]));
        }

        return new Residuals(
            value.Total() * scaled.Unit,
            gap.Total() * scaled.Unit,
            flowError.Greatest(),
            priceError.Greatest() * scaled.Unit
        );
    }

    public void Factor() => normal.Factor(weights, slackRatio);

    /// <summary>Overwrites <paramref name="step"/> with Newton's step toward products of the target times their pull.</summary>
    /// <param name="correction">1 to allow for the second-order error of the step that is overwritten, 0 not to.</param>
    /// <param name="refinements">How often to solve again for what rounding error left over.</param>
    /// <returns>How much of the step can be taken before something reaches 0, at most 1.</returns>
    [MethodImpl(Simd.Optimized)]
    public double Solve(Iterate step, double target, double correction, int refinements)
    {
        // Z, W and S first hold the parts of their steps that do not depend on the steps of X and Y.
        for (var i = 0; i < costs.Length; i++)
        {
            var aim = scaled.BarrierWeight[i] * target;
            var z = step.Z[i] = (aim - step.X[i] * step.Z[i] * correction) / at.X[i] - at.Z[i];
            var w = step.W[i] = (aim - step.T[i] * step.W[i] * correction) / at.T[i] - at.W[i];
            step.X[i] = weights[i] * (dualResidual[i] + z - w);
        }

        for (var row = 0; row < priceStep.Length; row++)
        {
            step.S[row] = (Vector512.Create(target) - step.S[row] * step.Y[row] * correction) / at.Y[row] - at.S[row];
            step.Y[row] = default;
        }

        for (var pass = 0; pass <= refinements; pass++)
            MeetRows(step);

        var shrink = Vector512<double>.One;
        for (var i = 0; i < costs.Length; i++)
        {
            step.T[i] = -step.X[i];
            var xChange = step.X[i] / at.X[i];
            var tChange = step.T[i] / at.T[i];
            step.Z[i] -= at.Z[i] * xChange;
            step.W[i] -= at.W[i] * tChange;
            var least = Vector512.MinNative(
                Vector512.MinNative(xChange, tChange),
                Vector512.MinNative(step.Z[i] / at.Z[i], step.W[i] / at.W[i])
            );
            shrink = Vector512.MaxNative(shrink, -least);
        }

        return Math.Min(1 / shrink.Greatest(), at.RowsAllow(step));
    }

    /// <summary>Moves the prices so that the step's flows and slacks make up the rows' residuals.</summary>
    [MethodImpl(Simd.Optimized)]
    private void MeetRows(Iterate step)
    {
        scaled.Flows(step.X, priceStep);
        for (var row = 0; row < priceStep.Length; row++)
            priceStep[row] += step.S[row] - primalResidual[row];
        normal.Solve(priceStep);
        for (var row = 0; row < priceStep.Length; row++)
        {
            step.Y[row] += priceStep[row];
            step.S[row] -= slackRatio[row] * priceStep[row];
        }

        scaled.Costs(priceStep, costs);
        for (var i = 0; i < costs.Length; i++)
            step.X[i] -= weights[i] * costs[i];
    }
}
