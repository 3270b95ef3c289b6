using System.Numerics.Tensors;

namespace CrrScheduler.Clearing.Solving;

/// <summary>A quadratic program: maximise the segments' value, with each row's flow within its room.</summary>
/// <param name="Rows">Shift factors by terminal.</param>
internal sealed record SegmentProgram(Segment[] Segments, Terminals Terminals, double[][] Rows, double[] Room)
{
    public double[] PathPrices(double[] shadowPrices)
    {
        var byTerminal = new double[Terminals.Count];
        for (var row = 0; row < Rows.Length; row++)
        {
            if (shadowPrices[row] != 0)
                TensorPrimitives.MultiplyAdd(Rows[row], shadowPrices[row], byTerminal, byTerminal);
        }

        return [.. Enumerable.Range(0, Terminals.From.Length).Select(path => Terminals.OfPath(path, byTerminal))];
    }
}

/// <param name="Mw">By segment.</param>
/// <param name="ShadowPrices">By row.</param>
/// <param name="Slack">By row, in MW.</param>
internal sealed record ProgramSolution(double[] Mw, double[] ShadowPrices, double[] Slack);
