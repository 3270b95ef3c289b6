using System.Runtime.CompilerServices;
using CrrScheduler.Clearing.Numerics;

namespace CrrScheduler.Clearing.Solving;

/// <summary>
/// Moves the shadow prices until the smoothed demand fits every limit and fills each limit that has a price. This minimises
/// the program's dual, which is convex and piecewise quadratic, so a full step on the right piece ends exactly at the answer.
/// </summary>
internal sealed class NewtonMethod(SmoothedDemand demand, Terminals terminals, SolverRun run)
{
    public const double HighDamping = 0.1;
    public const double LowDamping = 0.001;
    private const double LeastDamping = 1e-14;

    /// <summary>Flows are met to this, or to what doubles can hold of them.</summary>
    private const double LeastToleranceMw = 2e-8;

    /// <summary>Where steps stop gaining, the tolerance grows toward this.</summary>
    private const double MostToleranceMw = 0.0005;

    /// <summary>A rough solution leaves each shadow price within this part of the band of where its own limit would be full.</summary>
    private const double RoughError = 0.5;

    /// <summary>A limit that loses its price often needs it again, so it takes part in this many more steps.</summary>
    private const int IdleSteps = 2;

    /// <summary>A step costs the square of its limits, and most of those that are overloaded at once relieve each other.</summary>
    private const int MostUnpriced = 80;

    /// <summary>A step that nothing curbs goes at most this many times its length.</summary>
    private const double LongestStep = 1e6;

    private readonly CurvatureMatrix curvature = new(terminals, run.Threads);
    private readonly BoundedQuadratic quadratic = new();
    private readonly LineSearch search = new();
    private readonly double[] priceSteps = new double[terminals.From.Length];
    private double damping = HighDamping;
    private double toleranceMw;

    public IReadOnlyList<EnforcedLimit> Limits { get; set; } = [];

    /// <summary>It gives up when a shadow price passes this.</summary>
    public double PriceCeiling { get; set; }

    public int Steps { get; private set; }

    public bool IsExhausted => Steps >= run.MostSteps;

    public bool HasDiverged => Limits.Any(limit => !(limit.ShadowPrice <= PriceCeiling));

    /// <summary>Makes the next steps more careful, for prices that have far to go.</summary>
    public void Damp(double least)
    {
        damping = Math.Max(damping, least);
        demand.Move(priceSteps, 0, damping);
    }

    /// <summary>
    /// Takes up the demand's new tilt. The first step assumes that the same segments stay partly filled, which they mostly do.
    /// </summary>
    public void FollowTilt()
    {
        demand.Tilt(terminals.PathPrices(Limits));
        EnforcedLimit[] priced = [.. Limits.Where(limit => limit.ShadowPrice > 0)];
        MeasureSlack();
        var step = priced.Length > 0 ? Direction(priced, out _) : [];
        Damp(0);
        MeasureSlack();
        Advance(priced, step, BestLength(priced, step));
    }

    /// <returns>Whether it reached that accuracy within so many steps.</returns>
    public bool Converge(Accuracy accuracy, int mostSteps)
    {
        var isRough = false;
        for (var taken = 0; ; taken++, Steps++)
        {
            run.Cancel.ThrowIfCancellationRequested();
            MeasureSlack();
            if (HasDiverged)
                return false;
            if ((isRough && accuracy == Accuracy.Rough) || IsExact(taken))
                return true;
            if (taken == mostSteps || IsExhausted)
                return false;

            var working = WorkingLimits();
            var step = Direction(working, out var h);
            var length = BestLength(working, step);
            isRough =
                length > 0.5
                && Enumerable
                    .Range(0, working.Length)
                    .All(k => working[k].Error < RoughError * demand.Band * h.Row(k)[k]);
            damping = Math.Clamp(damping * DampingChange(length), LeastDamping, 1);
            Advance(working, step, length);
        }
    }

    /// <summary>A step that was cut short met segments that the curvature did not foresee.</summary>
    private static double DampingChange(double length) =>
        length switch
        {
            > 0.9 => 0.2,
            > 0.5 => 1,
            > 0.1 => 4,
            _ => 16,
        };

    /// <summary>
    /// Limits that are nearly the same can trade their prices back and forth for the last millionths of a MW. So the longer
    /// this takes, the more error is accepted, as long as no room of any worth goes unused.
    /// </summary>
    private bool IsExact(int stepsTaken)
    {
        var allowed = Math.Min(Math.ScaleB(toleranceMw, Math.Max(stepsTaken - 6, 0) / 2), MostToleranceMw);
        var unused = 0.0;
        foreach (var limit in Limits)
        {
            if (!(limit.Error <= Math.Max(allowed, limit.Leeway)))
                return false;
            unused += limit.ShadowPrice * (limit.Slack - limit.ExtraRoom);
        }

        return unused <= 0 || unused < demand.Assess().AllowedLoss;
    }

    [MethodImpl(Simd.Optimized)]
    private void MeasureSlack()
    {
        var sent = terminals.Sent(demand.PathMw);
        toleranceMw = Math.Max(LeastToleranceMw, 1e-14 * Math.Sqrt(Vectors.Dot(sent, sent)));
        foreach (var limit in Limits)
            limit.Slack = limit.Room + limit.ExtraRoom - Vectors.Dot(limit.Factors, sent);
    }

    private EnforcedLimit[] WorkingLimits()
    {
        foreach (var limit in Limits)
        {
            var matters = limit.ShadowPrice > 0 || limit.Error > Math.Max(toleranceMw, limit.Leeway);
            limit.IdleSteps = matters ? 0 : limit.IdleSteps + 1;
        }

        var unpriced = Limits.Where(limit => limit.ShadowPrice == 0 && limit.IdleSteps <= IdleSteps);
        return
        [
            .. Limits.Where(limit => limit.ShadowPrice > 0),
            .. unpriced.OrderByDescending(limit => EnforcedLimit.Urgency(-limit.Slack, limit.Room)).Take(MostUnpriced),
        ];
    }

    /// <summary>Newton's step in the shadow prices. Leaves the paths' part in <see cref="priceSteps"/>.</summary>
    private double[] Direction(EnforcedLimit[] working, out SymmetricMatrix h)
    {
        var rows = Array.ConvertAll(working, limit => limit.Factors);
        h = curvature.Of(rows, demand.PathSlope);

        // A limit that no path loads has no curvature at all.
        for (var k = 0; k < working.Length; k++)
            h.Row(k)[k] = Math.Max(h.Row(k)[k], 1e-30);
        var step = quadratic.Minimise(
            h,
            Array.ConvertAll(working, limit => limit.Slack),
            Array.ConvertAll(working, limit => limit.ShadowPrice),
            toleranceMw
        );
        terminals.PathPrices(rows, step, priceSteps);
        return step;
    }

    private double BestLength(EnforcedLimit[] working, double[] step)
    {
        var descent = 0.0;
        var most = LongestStep;
        for (var k = 0; k < working.Length; k++)
        {
            descent -= step[k] * working[k].Slack;
            most = Math.Min(most, LengthToZero(working[k], step[k]));
        }

        return descent > 0 ? search.BestLength(descent, most, () => demand.AddTo(search, priceSteps)) : 0;
    }

    private void Advance(EnforcedLimit[] working, double[] step, double length)
    {
        for (var k = 0; k < working.Length; k++)
        {
            var limit = working[k];
            limit.ShadowPrice = length < LengthToZero(limit, step[k]) ? limit.ShadowPrice + length * step[k] : 0;
        }

        demand.Move(priceSteps, length, damping);
    }

    private static double LengthToZero(EnforcedLimit limit, double step) =>
        step < 0 ? limit.ShadowPrice / -step : double.PositiveInfinity;
}
