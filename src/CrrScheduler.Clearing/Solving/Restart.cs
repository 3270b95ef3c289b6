using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using CrrScheduler.Clearing.Numerics;

namespace CrrScheduler.Clearing.Solving;

/// <summary>A point kept from part of the way to an optimum: near enough to save iterations, central enough to take new rows.</summary>
internal sealed class Restart
{
    private readonly Iterate point;
    private readonly double[][] rows;
    private readonly double product;

    public Restart(ScaledProgram scaled, Iterate at, double product)
    {
        point = new Iterate(scaled);
        at.CopyTo(point);
        rows = scaled.Program.Rows;
        this.product = product;
    }

    /// <summary>Every segment half filled, with prices that meet its own condition.</summary>
    [MethodImpl(Lanes.Hot)]
    public static Iterate Cold(ScaledProgram scaled)
    {
        var at = new Iterate(scaled);
        at.X.Flat().Fill(0.5);
        at.T.Flat().Fill(0.5);
        PlaceRows(scaled, at, product: 1);
        var costs = scaled.BySegment();
        scaled.Costs(at.Y, costs);
        for (var i = 0; i < costs.Length; i++)
        {
            var margin = scaled.C[i] - scaled.Q[i] * 0.5 - costs[i];
            at.Z[i] = Vector512.Max(-margin, default) + Vector512<double>.One;
            at.W[i] = Vector512.Max(margin, default) + Vector512<double>.One;
        }

        return at;
    }

    public Iterate Resume(ScaledProgram scaled)
    {
        var at = new Iterate(scaled);
        point.CopySegmentsTo(at);
        PlaceRows(scaled, at, product);
        var before = rows.Index().ToDictionary(row => row.Item, row => row.Index);
        foreach (var (row, factors) in scaled.Program.Rows.Index())
        {
            if (before.TryGetValue(factors, out var old))
                (at.S.Flat()[row], at.Y.Flat()[row]) = (point.S.Flat()[old], point.Y.Flat()[old]);
        }

        return at;
    }

    /// <summary>An overloaded row gets as much slack as its overload, so that the step which mends it is not blocked at once.</summary>
    private static void PlaceRows(ScaledProgram scaled, Iterate at, double product)
    {
        scaled.Flows(at.X, at.S);
        Span<double> slack = at.S.Flat(), price = at.Y.Flat(), room = scaled.H.Flat();
        for (var row = 0; row < slack.Length; row++)
        {
            slack[row] = Math.Max(Math.Abs(room[row] - slack[row]), scaled.MeanMw * Math.Sqrt(product));
            price[row] = product / slack[row];
        }
    }
}
