using System.Runtime.CompilerServices;
using CrrScheduler.Clearing.Numerics;

namespace CrrScheduler.Clearing.Solving;

/// <summary>
/// Finds how far to go along a step of prices. The dual objective falls ever more slowly as segments fill and empty, and the
/// best length is where it stops falling.
/// </summary>
internal sealed class LineSearch
{
    private Term[] terms = new Term[256];
    private int count;
    private double reach;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Clamp(double fill) => double.MinNative(double.MaxNative(fill, 0), 1);

    /// <summary>Counts a segment, if its MW change at all.</summary>
    /// <param name="fill">The part that is filled, which may lie below 0 or above 1.</param>
    /// <param name="speed">How much of that a whole step takes away.</param>
    /// <param name="weight">Its MW times the step in its price.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double fill, double speed, double weight)
    {
        if (Clamp(fill) == Clamp(fill - reach * speed))
            return;
        if (count == terms.Length)
            Array.Resize(ref terms, 2 * count);
        terms[count++] = new Term(fill, speed, weight);
    }

    /// <param name="descent">How fast the objective falls at the start.</param>
    /// <param name="most">The longest step allowed, at least 1.</param>
    /// <param name="addSegments">Calls <see cref="Add"/> for each segment.</param>
    public double BestLength(double descent, double most, Action addSegments)
    {
        var low = 0.0;
        var high = 1.0;
        var (rise, curvature) = Survey(high, addSegments);
        if (rise < descent / 2 && most > 1)
        {
            low = 1;
            high = most;
            (rise, curvature) = Survey(high, addSegments);
        }

        if (rise <= descent)
            return high;

        // The rise is piecewise linear, so Newton's method ends on the right piece; bisection gets it there.
        var length = high;
        for (var tries = 0; tries < 100 && Math.Abs(rise - descent) > 0.001 * descent; tries++)
        {
            if (rise > descent)
                high = length;
            else
                low = length;
            length += (descent - rise) / curvature;
            if (!(length > low && length < high) || tries % 4 == 3)
                length = Between(low, high);
            (rise, curvature) = At(length);
        }

        return length;
    }

    private static double Between(double low, double high) =>
        low == 0 ? high / 8
        : high > 4 * low ? Math.Sqrt(low * high)
        : (low + high) / 2;

    private (double Rise, double Curvature) Survey(double length, Action addSegments)
    {
        count = 0;
        reach = length;
        addSegments();
        return At(length);
    }

    /// <summary>How much the objective's slope has risen at this length, and how fast it rises there.</summary>
    [MethodImpl(Simd.Optimized)]
    private (double Rise, double Curvature) At(double length)
    {
        var rise = 0.0;
        var curvature = 0.0;
        foreach (var (start, speed, weight) in terms.AsSpan(0, count))
        {
            var fill = start - length * speed;
            var part = Clamp(fill);
            rise += weight * (Clamp(start) - part);
            curvature += part == fill ? weight * speed : 0;
        }

        return (rise, curvature);
    }

    private readonly record struct Term(double Fill, double Speed, double Weight);
}
