using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Feasibility;
using CrrScheduler.Clearing.Flows;
using CrrScheduler.Clearing.Solving;

namespace CrrScheduler.Clearing.Awarding;

/// <summary>
/// The last resort where no truncated result is both feasible and optimal: rounds a few legs the other way. None moves a whole
/// step from its optimum, so the prices stand.
/// </summary>
internal sealed class StepRepair(RoundedAwards awards, FeasibilityTest test, CancellationToken cancel)
{
    private const int MostPasses = 60;

    /// <summary>Aiming well under the tolerance leaves room for trading one limit against another.</summary>
    private const double AimMw = Rounding.ToleranceMw / 2;

    private readonly List<int> movable = [.. Enumerable.Range(0, awards.Book.Legs.Count).Where(awards.CanRaise)];
    private readonly OrderedDictionary<Limit, double[]> watched = [];

    /// <summary>
    /// With each option's negative factors too: a hub's leg that is left below 0 is an option on the reverse path.
    /// </summary>
    private readonly Terminals terminals = new(
        [.. awards.Book.Demand.Paths.Select(path => path with { Hedge = Hedge.Obligation })]);

    /// <returns>Whether the awards now hold.</returns>
    public bool Mend()
    {
        for (var pass = 0; pass < MostPasses; pass++)
        {
            cancel.ThrowIfCancellationRequested();
            var provenOptimal = CloseShortfall();
            var loading = awards.Loading(test.Grid);
            var overloads = test.Overloads(loading, AimMw);
            if (overloads.All(overload => overload.Mw <= Rounding.ToleranceMw))
                return provenOptimal;

            Limit[] unwatched = [.. overloads.Select(overload => overload.Limit).Where(limit => !watched.ContainsKey(limit))];
            foreach (var (limit, factors) in unwatched.Zip(test.ShiftFactors(unwatched, terminals.Locations)))
                watched.Add(limit, terminals.Row(factors));
            Relieve([.. watched.Values], [.. watched.Keys.Select(limit => loading.On(limit) - test.Room(limit) - AimMw)]);
        }

        return false;
    }

    /// <summary>
    /// A flat bid that is truncated to nothing leaves a priced limit unused, which a small market cannot absorb.
    /// </summary>
    private bool CloseShortfall()
    {
        var shortfall = Shortfall.Of(awards, test);
        if (shortfall <= 0)
            return true;
        var gains = movable.Where(leg => !awards.IsRaised(leg))
            .Select(leg => (Leg: leg, Gain: Shortfall.GainFromRaising(awards, leg)));
        foreach (var (leg, gain) in gains.OrderByDescending(leg => leg.Gain).TakeWhile(leg => shortfall > 0 && leg.Gain > 0))
        {
            awards.RoundOtherWay(leg);
            shortfall -= gain;
        }

        return shortfall <= 0;
    }

    /// <summary>
    /// Makes every change that lowers the sum of squared overloads, the most helpful first, so that few are needed.
    /// </summary>
    private void Relieve(double[][] rows, double[] overloads)
    {
        foreach (var leg in movable.OrderBy(leg => Change(leg, apply: false)))
        {
            if (overloads.Max() <= 0)
                return;
            if (Change(leg, apply: false) < -1e-14)
            {
                Change(leg, apply: true);
                awards.RoundOtherWay(leg);
            }
        }

        double Change(int leg, bool apply)
        {
            var (path, mw) = (awards.Book.Legs[leg].Path, awards.MwOf(leg));
            var otherWay = mw + (awards.IsRaised(leg) ? -Mw.Step : Mw.Step).ToDouble();
            var least = awards.Book.Demand.Paths[path].Hedge == Hedge.Option ? 0 : double.NegativeInfinity;
            var change = 0.0;
            for (var row = 0; row < rows.Length; row++)
            {
                var (before, factor) = (overloads[row], terminals.OfPath(path, rows[row]));
                var after = before + Math.Max(otherWay * factor, least) - Math.Max(mw * factor, least);
                change += Math.Max(after, 0) * after - Math.Max(before, 0) * before;
                if (apply)
                    overloads[row] = after;
            }

            return change;
        }
    }
}
