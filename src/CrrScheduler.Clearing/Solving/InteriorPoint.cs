namespace CrrScheduler.Clearing.Solving;

/// <summary>Mehrotra's predictor-corrector method.</summary>
internal static class InteriorPoint
{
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

    /// <summary>
    /// With shortcuts, steps are long until the gap is this small, but only for as many iterations as that should take.
    /// </summary>
    private const double LongStepsAboveGap = 1e-4;
    private const int MostLongSteps = 60;

    /// <returns>Null where the method does not converge.</returns>
    public static ProgramSolution? Solve(SegmentProgram program, SolverRun run, Shortcuts? shortcuts = null)
    {
        var scaled = new ScaledProgram(program);
        var at = StartingPoint.Of(scaled, shortcuts);
        var step = new Iterate(scaled);
        var system = new NewtonSystem(scaled, at);
        ProgramSolution? accepted = null;
        var lastGap = double.PositiveInfinity;
        var cautiousUntil = 0;
        for (var iteration = 0; iteration < run.IterationLimit; iteration++)
        {
            run.Cancel.ThrowIfCancellationRequested();
            var left = system.Measure();
            var product = left.Gap / scaled.Unit / scaled.TotalWeight;
            if (!(product < DivergedProduct))
                break;
            if (shortcuts is not null && left.RelativeGap < shortcuts.Gap && left.FlowError < shortcuts.FlowError)
                return scaled.Unscale(at.X, at.Y, at.S);
            if (
                left is
                { RelativeGap: < AcceptableGap, FlowError: < AcceptableFlowError, PriceError: < AcceptablePriceError }
            )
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
            if (shortcuts is not null && left.RelativeGap > LongStepsAboveGap && iteration < MostLongSteps)
                at.AdvanceClipped(step, Math.Min(0.95 * at.RowsAllow(step), 100 * length));
            else
                at.Advance(step, ToBoundary * length);
        }

        return accepted;
    }
}
