using System.Runtime.Intrinsics;
using CrrScheduler.Clearing.Numerics;

namespace CrrScheduler.Clearing.Solving;

/// <summary>Mehrotra's predictor-corrector method.</summary>
internal static class InteriorPoint
{
    private const double RoughGap = 1e-4;
    private const double RoughFlowError = 0.01;
    private const double AcceptableGap = 1e-8;
    private const double AcceptableFlowError = 1e-4;
    private const double AcceptablePriceError = 1e-5;

    /// <summary>Where a bid ends exactly at its price, errors shrink only as the root of the products.</summary>
    private const double SharpProduct = 1e-17;

    /// <summary>The products grow without bound where a program has no solution.</summary>
    private const double DivergedProduct = 1e12;
    private const double RefineBelowGap = 1e-6;
    private const double ToBoundary = 0.995;

    /// <summary>On sloped segments the method can fall into a cycle. A few plain steps toward the centre break it.</summary>
    private const int CautiousSteps = 3;

    /// <param name="rough">Stop as soon as the answer shows which other limits it overloads.</param>
    /// <returns>Null where the method does not converge.</returns>
    public static ProgramSolution? Solve(SegmentProgram program, SolverRun run, bool rough = false)
    {
        var scaled = new ScaledProgram(program);
        var (at, step) = (Start(scaled), new Iterate(scaled));
        var system = new NewtonSystem(scaled, at);
        ProgramSolution? accepted = null;
        var (lastGap, cautiousUntil) = (double.PositiveInfinity, 0);
        for (var iteration = 0; iteration < run.IterationLimit; iteration++)
        {
            run.Cancel.ThrowIfCancellationRequested();
            var left = system.Measure();
            var product = left.Gap / scaled.Unit / scaled.TotalPull;
            if (!(product < DivergedProduct))
                break;
            if (rough && left.RelativeGap < RoughGap && left.FlowError < RoughFlowError)
                return scaled.Unscale(at.X, at.Y, at.S);
            if (left is { RelativeGap: < AcceptableGap, FlowError: < AcceptableFlowError, PriceError: < AcceptablePriceError })
                accepted = scaled.Unscale(at.X, at.Y, at.S);
            if (accepted is not null && (product < SharpProduct || left.Gap > lastGap))
                break;
            if (left.Gap > lastGap && left.FlowError < RoughFlowError)
                cautiousUntil = iteration + CautiousSteps;
            lastGap = left.Gap;

            system.Factor();
            var refinements = left.RelativeGap < RefineBelowGap ? 1 : 0;
            if (iteration < cautiousUntil)
            {
                at.Advance(step, 0.9 * system.Solve(step, product / 2, correction: 0, refinements));
                continue;
            }

            var length = system.Solve(step, target: 0, correction: 0, refinements: 0);
            var progress = at.GapAfter(step, length) * scaled.Unit / left.Gap;
            length = system.Solve(step, product * progress * progress * progress, correction: 1, refinements);
            at.Advance(step, ToBoundary * length);
        }

        return accepted;
    }

    /// <summary>
    /// Every segment half filled, with prices that meet its own condition. An overloaded row gets as much slack as its
    /// overload, so that the step which mends it is not blocked at once.
    /// </summary>
    private static Iterate Start(ScaledProgram scaled)
    {
        var at = new Iterate(scaled);
        at.X.Flat().Fill(0.5);
        at.T.Flat().Fill(0.5);
        scaled.Flows(at.X, at.S);
        for (var row = 0; row < at.S.Length; row++)
        {
            at.S[row] = Vector512.Max(Vector512.Abs(scaled.H[row] - at.S[row]), Vector512.Create(scaled.MeanMw));
            at.Y[row] = Vector512<double>.One / at.S[row];
        }

        var costs = scaled.BySegment();
        scaled.Costs(at.Y, costs);
        for (var i = 0; i < costs.Length; i++)
        {
            var margin = scaled.C[i] - scaled.Q[i] * 0.5 - costs[i];
            at.Z[i] = Vector512.Max(-margin, default) + scaled.Pull[i] * 2;
            at.W[i] = Vector512.Max(margin, default) + scaled.Pull[i] * 2;
        }

        return at;
    }
}
