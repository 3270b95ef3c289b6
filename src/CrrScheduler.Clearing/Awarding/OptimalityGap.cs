using CrrScheduler.Clearing.Feasibility;

namespace CrrScheduler.Clearing.Awarding;

/// <summary>
/// How far rounded awards fall short of the value that their shadow prices allow, beyond what truncation explains.
/// </summary>
internal static class OptimalityGap
{
    /// <summary>Half of what the independent check allows.</summary>
    private const double Allowed = 5e-7;

    /// <returns>Above 0 where the awards would not be shown optimal.</returns>
    public static double Of(RoundedAwards awards, FeasibilityTest test)
    {
        var bound = awards.Optimum.Binding.Sum(limit => limit.ShadowPrice * test.Room(limit.Limit));
        var credit = 0.0;
        for (var leg = 0; leg < awards.Book.Legs.Count; leg++)
        {
            var (legSurplus, legCredit) = Assess(awards, leg, awards.MwOf(leg));
            bound += legSurplus;
            credit += legCredit;
        }

        return bound - credit - Allowed * Math.Max(Math.Abs(bound), 1);
    }

    /// <summary>How much less the gap would be with one more step on the leg.</summary>
    public static double GainFromRaising(RoundedAwards awards, int leg) =>
        Assess(awards, leg, awards.MwOf(leg, isRaised: true)).Credit - Assess(awards, leg, awards.MwOf(leg)).Credit;

    /// <returns>The most that the leg can gain at its price; and its value, with a step's worth for each piece that is
    /// cut.</returns>
    private static (double Surplus, double Credit) Assess(RoundedAwards awards, int index, double mw)
    {
        var leg = awards.Book.Legs[index];
        var step = Mw.Step.ToDouble();
        var price = awards.Optimum.PathPrices[leg.Path];
        double surplus = 0,
            credit = 0;
        foreach (var piece in awards.Book.PiecesOf(leg))
        {
            var curve = awards.Book.Demand.Segments[piece.Segment] with { Mw = piece.Mw };
            var best = curve.MwAt(price);
            var taken = Math.Clamp(mw, 0, piece.Mw);
            mw -= taken;
            surplus += curve.ValueOf(best) - price * best;
            credit += curve.ValueOf(taken);
            if (IsInside(best) || IsInside(taken))
                credit += step * (Math.Abs(price) + curve.Slope * Math.Min(step, piece.Mw));

            bool IsInside(double part) => part > 2e-9 && part < piece.Mw - 2e-9;
        }

        return (surplus, credit);
    }
}
