using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Flows;
using CrrScheduler.Clearing.Solving;

namespace CrrScheduler.Clearing.Awarding;

/// <summary>
/// An optimum in whole thousandths. Awards are truncated. A hub's legs are put together again as the hub CRR at the best-served
/// generator's percentage, and counterflow CRRs, rounded up, for the rest.
/// </summary>
internal sealed class RoundedAwards
{
    /// <summary>In thousandths: 79.9999999 MW is 80.</summary>
    private const double Snap = 0.01;

    private readonly Mw[] byOrder;
    private readonly Mw[] counterflows;
    private readonly double[] truncated;
    private readonly double[] lost;
    private readonly bool[] raised;

    public RoundedAwards(SegmentedOrders book, Optimum optimum)
    {
        Book = book;
        Optimum = optimum;
        byOrder = new Mw[book.Orders.Count];
        counterflows = new Mw[book.Legs.Count];
        truncated = new double[book.Legs.Count];
        lost = new double[book.Legs.Count];
        raised = new bool[book.Legs.Count];
        foreach (var (i, order) in book.Orders.Index())
            byOrder[i] = Round(order);
    }

    public SegmentedOrders Book { get; }

    public Optimum Optimum { get; }

    public int RaisedCount => raised.Count(leg => leg);

    /// <summary>What the leg comes to.</summary>
    public double MwOf(int leg) => MwOf(leg, raised[leg]);

    /// <summary>
    /// Rounding a counterflow up can leave a hub's leg just below 0. An obligation then flows in reverse, but an option is
    /// only cancelled.
    /// </summary>
    public double MwOf(int leg, bool isRaised)
    {
        var mw = truncated[leg] + (isRaised ? Mw.Step.ToDouble() : 0);
        return mw < 0 && Book.Demand.Paths[Book.Legs[leg].Path].Hedge == Hedge.Option ? 0 : mw;
    }

    /// <summary>The MW that rounding took off the leg; 0 where it cannot be rounded the other way.</summary>
    public double Lost(int leg) => lost[leg];

    /// <summary>Whether that is more than the solver's noise.</summary>
    public bool WasTruncated(int leg) => lost[leg] * 1000 > Snap;

    public bool IsRaised(int leg) => raised[leg];

    public void RoundOtherWay(int leg) => raised[leg] = !raised[leg];

    public Loading Loading(DcGrid grid) =>
        new(grid, Book.Legs.Select((leg, i) => (Book.Demand.Paths[leg.Path], MwOf(i))));

    /// <summary>By id, each hub CRR before its counterflows.</summary>
    public IEnumerable<Award> Awards(GridLocations locations)
    {
        foreach (var (order, mw) in Book.Orders.Zip(byOrder))
        {
            var isRaised = order is { FromHub: false, Legs: 1 } && raised[order.FirstLeg];
            yield return new Award(order.Id, AwardRole.Award, order.Source, order.Sink, isRaised ? mw + Mw.Step : mw);
            for (var leg = order.FirstLeg; order.FromHub && leg < order.FirstLeg + order.Legs; leg++)
            {
                var back = raised[leg] ? counterflows[leg] - Mw.Step : counterflows[leg];
                var generator = locations.NameOf(Book.Demand.Paths[Book.Legs[leg].Path].Source);
                if (back > Mw.Zero)
                    yield return new Award(order.Id, AwardRole.Counterflow, order.Sink, generator, back);
            }
        }
    }

    private Mw Round(BookedOrder order)
    {
        var best = 0.0;
        for (var leg = order.FirstLeg; leg < order.FirstLeg + order.Legs; leg++)
            best = Math.Max(best, Book.MwOf(Book.Legs[leg], Optimum) / Book.Legs[leg].Share);
        var award = Mw.Min(new Mw((long)Math.Floor(best * 1000 + Snap)), order.Mw);

        for (var leg = order.FirstLeg; leg < order.FirstLeg + order.Legs; leg++)
        {
            var exact = Book.MwOf(Book.Legs[leg], Optimum);
            var carried = award.ToDouble() * Book.Legs[leg].Share;
            if (order.FromHub)
                counterflows[leg] = new Mw((long)Math.Ceiling((carried - exact) * 1000 - Snap)).AtLeastZero();
            truncated[leg] = carried - counterflows[leg].ToDouble();
            if (order.FromHub ? counterflows[leg] > Mw.Zero : award < order.Mw)
                lost[leg] = Math.Max(exact - truncated[leg], 0);
        }

        return award;
    }
}
