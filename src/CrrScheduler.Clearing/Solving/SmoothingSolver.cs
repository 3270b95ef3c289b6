namespace CrrScheduler.Clearing.Solving;

/// <summary>
/// Solves with flat bids tilted across a wide band of prices, where Newton's method needs few steps, and narrows the band
/// until the tilt changes nothing. Each solve starts from the last one's prices, whatever limits were added in between.
/// </summary>
internal sealed class SmoothingSolver : ISolver
{
    /// <summary>As a part of the average price bid.</summary>
    private const double FirstBand = 0.3;
    private const double Narrowing = 0.15;
    private const double NarrowestBand = 1e-12;

    /// <summary>While more limits than this are missing, a few steps show the next ones as well as a solution would.</summary>
    private const int ManyLimits = 100;
    private const int FewSteps = 3;

    /// <summary>The band narrows only when the limits that were missing are less than this part of all.</summary>
    private const double SettledShare = 0.15;
    private const double StrugglingShare = 0.01;

    /// <summary>Most markets are done in half of these steps.</summary>
    private const int StepsBeforeStruggling = 250;

    /// <summary>New limits that take more steps than this have far to move the prices, which needs a wider band.</summary>
    private const int StepsBeforeWidening = 20;
    private const int StepsBeforeRestart = 80;

    /// <summary>
    /// What a limit with next to no room gets on top of it, try by try. The first amount shows in no award, but where a range
    /// of prices is optimal it picks the lowest. The others are for limits that oppose each other so closely that the exact
    /// prices are beyond what doubles can tell apart.
    /// </summary>
    private static readonly double[] ExtraRoomsMw = [1e-7, 0.0001, 0.001, 0.0025, 0.004];
    private const double NextToNoRoomMw = 0.1;

    /// <summary>From this try on, every limit gets the extra room, and any price will do.</summary>
    private const int LastResort = 3;

    private readonly SmoothedDemand demand;
    private readonly NewtonMethod newton;
    private readonly SolverRun run;
    private readonly double widestBand;
    private readonly double highestBid = 0.01;
    private double highestShadowPrice;
    private int restarts;
    private bool hasStarted;

    public SmoothingSolver(Demand demand, Terminals terminals, SolverRun run)
    {
        this.run = run;
        this.demand = new SmoothedDemand(demand);
        newton = new NewtonMethod(this.demand, terminals, run);
        var value = 0.0;
        var mw = 0.0;
        foreach (var segment in demand.Segments)
        {
            value += Math.Abs(segment.Price) * segment.Mw;
            mw += segment.Mw;
            highestBid = Math.Max(highestBid, Math.Max(segment.Price, -segment.EndPrice));
        }

        widestBand = Math.Max(value > 0 ? FirstBand * value / mw : 0, 0.01);
    }

    public double[] Mw => demand.SegmentMw();

    public bool IsStruggling => restarts > 0 || newton.Steps > StepsBeforeStruggling;

    private IReadOnlyList<EnforcedLimit> Limits => newton.Limits;

    /// <summary>How far the rounding errors in the shift factors can move a path's price.</summary>
    private double PriceNoise => 1e-12 * Limits.Sum(limit => limit.ShadowPrice);

    private int Patience => StepsBeforeRestart * (1 + restarts);

    public Accuracy Improve(IReadOnlyList<EnforcedLimit> limits, int changed)
    {
        newton.Limits = limits;
        if (!hasStarted)
        {
            hasStarted = true;
            Widen(widestBand);
            return Accuracy.Rough;
        }

        // With a room below 0 there may be no solution, and then the prices rise without end.
        var mayBeInfeasible = limits.Any(limit => limit.Room < 0);
        while (true)
        {
            foreach (var limit in limits)
                limit.ExtraRoom = ExtraRoomsMw[limit.Room < NextToNoRoomMw || restarts >= LastResort ? restarts : 0];
            newton.PriceCeiling =
                mayBeInfeasible ? 4 * Math.Max(highestShadowPrice, highestBid)
                : restarts < LastResort ? Math.Min(1e5 * highestBid, 1e9)
                : double.MaxValue;

            var accuracy = Continue(changed);

            // Every state of an overloaded element is then offered as a new limit, so the overloads had better be real.
            if (accuracy == Accuracy.Rough && IsStruggling)
                newton.Converge(Accuracy.Exact, Patience);
            if (accuracy == Accuracy.Exact && !mayBeInfeasible)
                highestShadowPrice = limits.Select(limit => limit.ShadowPrice).DefaultIfEmpty().Max();
            if (
                accuracy != Accuracy.None
                || mayBeInfeasible
                || newton.IsExhausted
                || restarts == ExtraRoomsMw.Length - 1
            )
                return accuracy;
            Restart();
            changed = Math.Min(limits.Count, ManyLimits);
        }
    }

    private Accuracy Continue(int changed)
    {
        var isSettled = changed <= (IsStruggling ? StrugglingShare : SettledShare) * Limits.Count;
        if (changed > 0)
            newton.Damp(isSettled ? NewtonMethod.LowDamping : NewtonMethod.HighDamping);
        if (changed > ManyLimits)
        {
            newton.Converge(Accuracy.Rough, FewSteps);
            return newton.HasDiverged || newton.IsExhausted ? Accuracy.None : Accuracy.Rough;
        }

        if (changed > 0 && !newton.Converge(Accuracy.Rough, StepsBeforeWidening))
        {
            Widen(Math.Max(100 * demand.Band, widestBand / 1000));
            if (!newton.Converge(Accuracy.Rough, Patience))
                return Accuracy.None;
        }

        return isSettled ? Narrow() : Accuracy.Rough;
    }

    /// <summary>Stops now and then for more limits to be found: often while the band is wide and the awards still move.</summary>
    private Accuracy Narrow()
    {
        for (var stage = 0; demand.Band > NarrowestBand; stage++)
        {
            if (IsSharp())
            {
                // Tilted about the amounts that they have, bids that set a price set exactly their own.
                Tilt(demand.Band);
                if (!newton.Converge(Accuracy.Exact, Patience))
                    break;
                if (IsSharp())
                    return Accuracy.Exact;
            }
            else if (stage > 0 && (demand.Band > widestBand / 100 || stage > 4 || IsStruggling))
            {
                return Accuracy.Rough;
            }

            Tilt(demand.Band * Narrowing);
            if (!newton.Converge(Accuracy.Rough, Patience))
                break;
        }

        return Accuracy.None;
    }

    /// <summary>Whether the prices are those of the bids as they were made, to well within what is posted and checked.</summary>
    private bool IsSharp()
    {
        if (demand.TiltsSlopes)
            return false;
        var tilt = demand.Assess();
        return tilt.PriceError < Math.Clamp(PriceNoise, restarts > 1 ? 0.001 : 1e-5, 0.003)
            && tilt.Loss < tilt.AllowedLoss;
    }

    private void Tilt(double band)
    {
        demand.PivotAtFill(band, margin: Math.Min(10 * PriceNoise, 5e-6));
        newton.FollowTilt();
    }

    private void Widen(double band)
    {
        demand.PivotAtMiddle(Math.Min(band, widestBand));
        newton.FollowTilt();
    }

    private void Restart()
    {
        restarts++;
        run.Progress?.Report(
            FormattableString.Invariant(
                $"The prices do not settle; starting again with {ExtraRoomsMw[restarts]} MW on limits that have no room."
            )
        );
        foreach (var limit in Limits)
            limit.ShadowPrice = 0;
        Widen(widestBand);
    }
}
