using System.Numerics.Tensors;
using CrrScheduler.Clearing.Numerics;

namespace CrrScheduler.Clearing.Solving;

internal enum Precision
{
    /// <summary>Enough to see which other limits the answer overloads.</summary>
    Rough,
    Exact,
}

/// <summary>Mehrotra's predictor-corrector method, for a series of programs that have the same segments and changing rows.</summary>
internal sealed class InteriorPoint(int iterationLimit, CancellationToken cancel)
{
    private const double RoughGap = 1e-4;
    private const double RestartGap = 1e-2;
    private const double AcceptableGap = 1e-8;
    private const double AcceptableFlowError = 1e-5;
    private const double AcceptablePriceError = 1e-5;

    /// <summary>Where a bid ends exactly at its price, errors shrink only as the root of the products, so those must get this small.</summary>
    private const double SharpProduct = 1e-17;
    private const double ToBoundary = 0.995;

    private Restart? restart;

    public int Iterations { get; private set; }

    /// <returns>Null where the method does not converge.</returns>
    public ProgramSolution? Solve(SegmentProgram program, Precision precision)
    {
        var scaled = new ScaledProgram(program);
        return (restart is null ? null : Follow(scaled, restart.Resume(scaled), precision))
            ?? Follow(scaled, Restart.Cold(scaled), precision);
    }

    private ProgramSolution? Follow(ScaledProgram scaled, Iterate at, Precision precision)
    {
        var (system, step) = (new NewtonSystem(scaled, at), new Iterate(scaled));
        ProgramSolution? accepted = null;
        var (saved, lastGap) = (false, double.PositiveInfinity);
        for (var iteration = 0; iteration < iterationLimit; iteration++, Iterations++)
        {
            cancel.ThrowIfCancellationRequested();
            var residuals = system.Measure();
            var product = residuals.Gap / scaled.Unit / at.Pairs;
            if (!double.IsFinite(residuals.Gap + residuals.FlowError + residuals.PriceError))
                break;
            if (!saved && iteration > 0 && residuals.RelativeGap < RestartGap)
                (restart, saved) = (new Restart(scaled, at, product), true);
            if (precision == Precision.Rough && residuals.RelativeGap < RoughGap && residuals.FlowError < 0.01)
                return Read(scaled, at);
            if (residuals is { RelativeGap: < AcceptableGap, FlowError: < AcceptableFlowError, PriceError: < AcceptablePriceError })
                accepted = Read(scaled, at);
            if (accepted is not null && (product < SharpProduct || residuals.Gap > lastGap))
                break;
            lastGap = residuals.Gap;

            system.Factor();
            var length = system.Solve(step, target: 0, correction: 0, refinements: 0);
            var progress = at.GapAfter(step, length) * scaled.Unit / residuals.Gap;
            length = system.Solve(step, product * progress * progress * progress, correction: 1, residuals.RelativeGap < 1e-6 ? 1 : 0);
            at.Advance(step, ToBoundary * length);
        }

        return accepted;
    }

    private static ProgramSolution Read(ScaledProgram scaled, Iterate at)
    {
        var (segments, rows) = (scaled.Program.Segments.Length, scaled.Program.Rows.Length);
        var (mw, shadowPrices) = (new double[segments], new double[rows]);
        TensorPrimitives.Multiply(at.X.Flat()[..segments], scaled.Mw.Flat()[..segments], mw);
        TensorPrimitives.Multiply(at.Y.Flat()[..rows], scaled.Unit, shadowPrices);
        return new ProgramSolution(mw, shadowPrices, at.S.Flat()[..rows].ToArray());
    }
}
