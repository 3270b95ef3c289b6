using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Flows;
using CrrScheduler.Clearing.Numerics;

namespace CrrScheduler.Clearing.Feasibility;

/// <summary>
/// Searches every element in every state. A contingency cannot move more onto an element than its outage factors times the
/// gross flow that was lost, so nearly every pair is passed over on that bound, eight at a time.
/// </summary>
internal sealed class OverloadScan(int elements, GridState[] contingencies, Capacity capacity, FixedLoading held)
{
    private const int BlockSize = 64 * Simd.Width;

    /// <summary>
    /// A later state must be worse by this much, so that numerical noise never names a contingency that plays no part.
    /// </summary>
    private const double NoiseMw = 1e-7;

    private readonly double[][] heldGross = Array.ConvertAll(contingencies, state =>
        Array.ConvertAll(state.Lost, held.Gross)
    );

    /// <summary>
    /// The MW by which a limit is overloaded. It may answer 0 for anything that is not above <paramref name="toBeat"/>.
    /// </summary>
    public delegate double Excess(Limit limit, double toBeat);

    public List<Overload> Worst(Loading awards, double toleranceMw, Excess excess)
    {
        var gross = new double[contingencies.Length][];
        foreach (var (s, state) in contingencies.Index())
            gross[s] = [.. state.Lost.Select((branch, i) => heldGross[s][i] + awards.Gross(branch))];

        var worst = new Overload[2 * elements];
        Array.Fill(worst, new Overload(default, toleranceMw));
        Parallel.For(0, (elements + BlockSize - 1) / BlockSize, block =>
            Search(block * BlockSize, awards, gross, excess, worst)
        );
        return [.. worst.Where(overload => overload.Mw > toleranceMw)];
    }

    [MethodImpl(Simd.Optimized)]
    private void Search(int first, Loading awards, double[][] gross, Excess excess, Overload[] worst)
    {
        var count = Math.Min(BlockSize, elements - first);
        var margins = Simd.For(count);
        margins.Flat().Fill(double.PositiveInfinity);
        for (var element = first; element < first + count; element++)
        {
            Try(element, GridState.BaseCase, excess, worst);
            var forward = new Limit(element, GridState.BaseCase, Direction.Forward);
            var reverse = forward with { Direction = Direction.Reverse };
            var loaded = Math.Max(held.On(forward) + awards.On(forward), held.On(reverse) + awards.On(reverse));
            margins.Flat()[element - first] = capacity.AfterContingency(element) - loaded;
        }

        for (var s = 0; s < contingencies.Length; s++)
        {
            var factors = contingencies[s].OutageFactors;
            var lostMw = gross[s];
            for (var lane = 0; lane < margins.Length; lane++)
            {
                var start = first + lane * Simd.Width;
                var moved = Vector512<double>.Zero;
                for (var i = 0; i < factors.Length; i++)
                    moved = moved.Plus(Vector512.Abs(Vector512.Create(factors[i], start)), lostMw[i]);
                var suspects = Vector512.GreaterThan(moved, margins[lane]).ExtractMostSignificantBits();
                for (; suspects != 0; suspects &= suspects - 1)
                    Try(start + BitOperations.TrailingZeroCount(suspects), contingencies[s], excess, worst);
            }
        }
    }

    [MethodImpl(Simd.Optimized)]
    private static void Try(int element, GridState state, Excess excess, Overload[] worst)
    {
        for (var direction = Direction.Forward; direction <= Direction.Reverse; direction++)
        {
            ref var known = ref worst[2 * element + (int)direction];
            var limit = new Limit(element, state, direction);
            var mw = excess(limit, known.Mw);
            if (mw > known.Mw + NoiseMw)
                known = new Overload(limit, mw);
        }
    }
}
