using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CrrScheduler.Clearing.Numerics;

namespace CrrScheduler.Clearing.Solving;

/// <summary>
/// A program as the interior point method sees it: maximise c·x − q·x²/2 with A x ≤ h and 0 ≤ x ≤ 1, where x is the part of a
/// segment that is filled and value is counted in average segments. A is never formed: it is the rows' shift factors S, times
/// the segments' terminals P, times their MW.
/// </summary>
internal sealed class ScaledProgram
{
    private const double LeastWeight = 0.1;

    private readonly int[] from;
    private readonly int[] to;
    private readonly double[] byTerminal;
    private readonly Vector512<double>[] scratch;

    [MethodImpl(Simd.Optimized)]
    public ScaledProgram(SegmentProgram program)
    {
        Program = program;
        var segments = program.Segments;
        var terminals = program.Terminals;
        double value = 0,
            mw = 0;
        foreach (var segment in segments)
        {
            value += Math.Max(Math.Abs(segment.Price), Math.Abs(segment.EndPrice)) * segment.Mw;
            mw += segment.Mw;
        }

        MeanMw = mw / segments.Length;
        Unit = value > 0 ? value / segments.Length : MeanMw;

        // The padding is harmless: segments of 0 MW that are worth nothing, and rows that nothing loads.
        C = Simd.For(segments.Length);
        Q = Simd.For(segments.Length);
        Mw = Simd.For(segments.Length);
        from = new int[segments.Length];
        to = new int[segments.Length];
        C.Flat().Fill(-1);
        for (var i = 0; i < segments.Length; i++)
        {
            var segment = segments[i];
            C.Flat()[i] = segment.Price * segment.Mw / Unit;
            Q.Flat()[i] = (segment.Price - segment.EndPrice) * segment.Mw / Unit;
            Mw.Flat()[i] = segment.Mw;
            from[i] = terminals.From[segment.Path];
            to[i] = terminals.To[segment.Path];
        }

        BarrierWeight = Array.ConvertAll(Mw, width => width / MeanMw + Vector512.Create(LeastWeight));
        Factors = PanelMatrix.OfRows(program.Rows, terminals.Count);
        TotalWeight = 2 * BarrierWeight.Sum(pull => pull.Total()) + Factors.Rows;
        H = Simd.For(Factors.Rows);
        H.Flat().Fill(MeanMw);
        program.Room.CopyTo(H.Flat());
        byTerminal = new double[terminals.Count];
        scratch = new Vector512<double>[terminals.Count];
    }

    public SegmentProgram Program { get; }

    /// <summary>The value that counts as 1.</summary>
    public double Unit { get; }

    public double MeanMw { get; }

    public Vector512<double>[] C { get; }

    public Vector512<double>[] Q { get; }

    public Vector512<double>[] Mw { get; }

    public Vector512<double>[] H { get; }

    /// <summary>
    /// How hard each segment is kept off its bounds, where a row's pull is 1. Wide segments cut steps short when the price
    /// passes theirs, unless they are kept further off.
    /// </summary>
    public Vector512<double>[] BarrierWeight { get; }

    public double TotalWeight { get; }

    public PanelMatrix Factors { get; }

    public Vector512<double>[] BySegment() => new Vector512<double>[C.Length];

    public Vector512<double>[] ByRow() => new Vector512<double>[H.Length];

    public ProgramSolution Unscale(Vector512<double>[] filled, Vector512<double>[] prices, Vector512<double>[] slack)
    {
        var segments = Program.Segments.Length;
        var rows = Program.Rows.Length;
        var mw = new double[segments];
        var shadowPrices = new double[rows];
        TensorPrimitives.Multiply(filled.Flat()[..segments], Mw.Flat()[..segments], mw);
        TensorPrimitives.Multiply(prices.Flat()[..rows], Unit, shadowPrices);
        return new ProgramSolution(mw, shadowPrices, slack.Flat()[..rows].ToArray());
    }

    /// <summary>A x.</summary>
    [MethodImpl(Simd.Optimized)]
    public void Flows(Vector512<double>[] filled, Vector512<double>[] flows)
    {
        Array.Clear(byTerminal);
        ReadOnlySpan<double> x = filled.Flat(),
            mw = Mw.Flat();
        for (var i = 0; i < from.Length; i++)
        {
            var sent = x[i] * mw[i];
            byTerminal[from[i]] += sent;
            byTerminal[to[i]] -= sent;
        }

        Factors.Multiply(byTerminal, flows);
    }

    /// <summary>Aᵀ y.</summary>
    [MethodImpl(Simd.Optimized)]
    public void Costs(Vector512<double>[] shadowPrices, Vector512<double>[] costs)
    {
        Factors.MultiplyTransposed(shadowPrices, byTerminal, scratch);
        Span<double> cost = costs.Flat(),
            mw = Mw.Flat();
        for (var i = 0; i < from.Length; i++)
            cost[i] = (byTerminal[from[i]] - byTerminal[to[i]]) * mw[i];
        cost[from.Length..].Clear();
    }
}
