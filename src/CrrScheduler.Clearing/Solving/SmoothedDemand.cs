using System.Runtime.CompilerServices;
using CrrScheduler.Clearing.Numerics;
using static CrrScheduler.Clearing.Solving.LineSearch;

namespace CrrScheduler.Clearing.Solving;

/// <summary>What a tilt costs, judged by the bids as they were made.</summary>
/// <param name="PriceError">The most by which a segment's price disagrees with the amount that it has.</param>
/// <param name="Loss">The surplus that all segments forgo by that.</param>
/// <param name="Value">What their amounts are worth.</param>
internal readonly record struct TiltError(double PriceError, double Loss, double Value)
{
    /// <summary>A tenth of what the independent check allows.</summary>
    public double AllowedLoss => 1e-7 * Math.Max(Math.Abs(Value), 1);
}

/// <summary>
/// What the segments ask for at the current prices, when each is made to fall by at least a band. A flat bid jumps from full
/// to empty at its price; tilted, it passes through every amount between, and Newton's method can find the right one.
/// </summary>
internal sealed class SmoothedDemand(Demand demand)
{
    /// <summary>The part of the band by which a flat segment's price may be off before its own band is narrowed too.</summary>
    private const double TolerableError = 0.1;

    private readonly Segment[] segments = demand.Segments;
    private readonly State[] states = new State[demand.Segments.Length];
    private readonly double[] segmentMw = new double[demand.Segments.Length];

    /// <summary>By segment: the dollars added to its fall, and the part of it at which its price stays the bid's own.</summary>
    private readonly (double Tilt, double Pivot)[] tilts = new (double, double)[demand.Segments.Length];

    public double Band { get; private set; }

    /// <summary>Whether the band is still wider than some sloped segment falls.</summary>
    public bool TiltsSlopes { get; private set; }

    public double[] PathMw { get; } = new double[demand.Paths.Length];

    /// <summary>The MW that each path gives up per dollar.</summary>
    public double[] PathSlope { get; } = new double[demand.Paths.Length];

    /// <summary>The result lasts until the next call.</summary>
    [MethodImpl(Simd.Optimized)]
    public double[] SegmentMw()
    {
        var mw = segmentMw;
        for (var i = 0; i < mw.Length; i++)
            mw[i] = states[i].Mw * Clamp(states[i].Fill);
        return mw;
    }

    /// <summary>A bid at $0 is tilted upward only, so that it is filled wherever nothing has a price.</summary>
    [MethodImpl(Simd.Optimized)]
    public void PivotAtMiddle(double band)
    {
        Band = band;
        TiltsSlopes = false;
        for (var i = 0; i < tilts.Length; i++)
            tilts[i] = (TiltOf(segments[i]), segments[i] is { Price: 0, EndPrice: 0 } ? 1 : 0.5);
    }

    /// <summary>
    /// Tilts each segment about the amount that it has: if it then stays there, the tilt changes no price. A flat segment that
    /// has settled keeps its wider band, since a narrow one on a large bid would drown the small bids' curvature.
    /// </summary>
    /// <param name="margin">
    /// A flat segment that sets a price, yet is all but empty, is priced this much above its bid, and one that is all but full
    /// this much below. Otherwise a rounding error in a shift factor could put the whole of it on the wrong side.
    /// </param>
    [MethodImpl(Simd.Optimized)]
    public void PivotAtFill(double band, double margin)
    {
        Band = band;
        TiltsSlopes = false;
        for (var i = 0; i < tilts.Length; i++)
        {
            var part = Clamp(states[i].Fill);
            var moved = Math.Abs(part - tilts[i].Pivot);
            var kept = double.MinNative(tilts[i].Tilt, TolerableError * band / (moved + 1e-30));
            var tilt = segments[i].IsFlat ? double.MaxNative(band, kept) : TiltOf(segments[i]);
            // An empty segment whose bid is within the margin of its path's price is as exposed as one that sets it.
            var side = part == 0 && BidLessPrice(i, part) > -margin ? 1 : Side(part, states[i].Mw);
            tilts[i] = (tilt, segments[i].IsFlat ? part + side * margin / tilt : part);
        }
    }

    /// <summary>
    /// Applies the tilt at these prices. Until the next move, <see cref="PathMw"/> and <see cref="PathSlope"/> are what they
    /// would be if the segments that were partly filled stayed so, and no others.
    /// </summary>
    [MethodImpl(Simd.Optimized)]
    public void Tilt(double[] pathPrices)
    {
        Array.Clear(PathMw);
        Array.Clear(PathSlope);
        for (var i = 0; i < states.Length; i++)
        {
            var segment = segments[i];
            var perDollar = 1 / (segment.Price - segment.EndPrice + tilts[i].Tilt);
            var fill = (segment.Price - pathPrices[segment.Path] + tilts[i].Tilt * tilts[i].Pivot) * perDollar;
            var before = Clamp(states[i].Fill);
            var wasPartial = before == states[i].Fill;
            states[i] = new State(segment.Path, segment.Mw, perDollar, fill);
            PathMw[segment.Path] += segment.Mw * (wasPartial ? fill : before);
            PathSlope[segment.Path] += segment.Mw * perDollar * (wasPartial ? 1 : 1e-9 / (1 + Math.Abs(fill)));
        }
    }

    /// <summary>Moves the paths' prices, and works out <see cref="PathMw"/> and <see cref="PathSlope"/> there.</summary>
    /// <param name="damping">
    /// A full or empty segment has no slope, yet stops a step that reaches it. So it counts with this part of the slope that
    /// it would have, fading with the distance to its price.
    /// </param>
    [MethodImpl(Simd.Optimized)]
    public void Move(double[] priceSteps, double length, double damping)
    {
        var mw = PathMw;
        var slopes = PathSlope;
        Array.Clear(mw);
        Array.Clear(slopes);
        foreach (ref var state in states.AsSpan())
        {
            // Moving the fill, not the price, keeps its digits where a band of a millionth lies at a million dollars.
            var fill = state.Fill -= length * priceSteps[state.Path] * state.PerDollar;
            var part = Clamp(fill);
            var reach = 1 + Math.Abs(fill - part);
            mw[state.Path] += state.Mw * part;
            slopes[state.Path] += state.Mw * state.PerDollar * (fill == part ? 1 : damping / (reach * reach));
        }
    }

    [MethodImpl(Simd.Optimized)]
    public void AddTo(LineSearch search, double[] priceSteps)
    {
        foreach (ref var state in states.AsSpan())
        {
            var step = priceSteps[state.Path];
            search.Add(state.Fill, step * state.PerDollar, step * state.Mw);
        }
    }

    [MethodImpl(Simd.Optimized)]
    public TiltError Assess()
    {
        var priceError = 0.0;
        var loss = 0.0;
        var value = 0.0;
        for (var i = 0; i < states.Length; i++)
        {
            var state = states[i];
            var part = Clamp(state.Fill);
            value += segments[i].ValueOf(part * state.Mw);

            var margin = BidLessPrice(i, part);
            var missed = margin > 0 ? 1 - part : part;
            if (missed > 0)
            {
                priceError = Math.Max(priceError, Math.Abs(margin));
                loss += Math.Abs(margin) * missed * state.Mw;
            }
        }

        return new TiltError(priceError, loss, value);
    }

    /// <returns>1 for a segment that is all but empty, −1 for one that is all but full, and otherwise 0.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Side(double part, double mw) =>
        part is 0 or 1 || Math.Min(part, 1 - part) * mw >= Mw.Step.ToDouble() ? 0 : Math.Sign(0.5 - part);

    /// <summary>The bid's own price at this part of the segment, less its path's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double BidLessPrice(int i, double part) =>
        (states[i].Fill - part) / states[i].PerDollar + tilts[i].Tilt * (part - tilts[i].Pivot);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double TiltOf(Segment segment)
    {
        var tilt = double.MaxNative(Band - (segment.Price - segment.EndPrice), 0);
        TiltsSlopes |= tilt > 0 && !segment.IsFlat;
        return tilt;
    }

    /// <param name="PerDollar">The part of it that a dollar more on its path's price empties.</param>
    /// <param name="Fill">The part that is filled; below 0 or above 1 it tells how far the price lies outside the segment.</param>
    private record struct State(int Path, double Mw, double PerDollar, double Fill);
}
