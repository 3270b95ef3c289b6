using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CrrScheduler.Clearing.Numerics;

namespace CrrScheduler.Clearing.Solving;

/// <summary>P D Pᵀ: the paths that have segments, listed under both of their terminals, each with its segments' weight.</summary>
internal sealed class PathWeights
{
    private readonly Segment[] segments;
    private readonly double[] weights;
    private readonly (int Path, int OtherEnd)[][] byTerminal;

    public PathWeights(SegmentProgram program)
    {
        segments = program.Segments;
        var from = program.Terminals.From;
        var to = program.Terminals.To;
        weights = new double[from.Length];
        var lists = new List<(int, int)>?[program.Terminals.Count];
        var isListed = new bool[from.Length];
        foreach (var (path, _, _, _) in segments)
        {
            if (isListed[path])
                continue;
            isListed[path] = true;
            (lists[from[path]] ??= []).Add((path, to[path]));
            (lists[to[path]] ??= []).Add((path, from[path]));
        }

        byTerminal = Array.ConvertAll(lists, list => list?.ToArray() ?? []);
    }

    [MethodImpl(Simd.Optimized)]
    public void Weigh(ReadOnlySpan<double> bySegment)
    {
        Array.Clear(weights);
        for (var i = 0; i < segments.Length; i++)
            weights[segments[i].Path] += bySegment[i] * segments[i].Mw * segments[i].Mw;
    }

    /// <summary>
    /// Two panels of factors times this matrix. Takes each path's difference before its weight, which can be huge, so that a
    /// path with no flow adds exactly 0.
    /// </summary>
    [MethodImpl(Simd.Optimized)]
    public void Multiply(PanelMatrix factors, int panel, PanelMatrix product)
    {
        Span<Vector512<double>> upper = factors.Panel(panel),
            lower = factors.Panel(panel + 1);
        Span<Vector512<double>> upperSums = product.Panel(0),
            lowerSums = product.Panel(1);
        var byPath = weights;
        for (var terminal = 0; terminal < byTerminal.Length; terminal++)
        {
            Vector512<double> a = upper[terminal],
                b = lower[terminal],
                aSum = default,
                bSum = default;
            foreach (var (path, otherEnd) in byTerminal[terminal])
            {
                aSum = aSum.Plus(a - upper[otherEnd], byPath[path]);
                bSum = bSum.Plus(b - lower[otherEnd], byPath[path]);
            }

            upperSums[terminal] = aSum;
            lowerSums[terminal] = bSum;
        }
    }
}
