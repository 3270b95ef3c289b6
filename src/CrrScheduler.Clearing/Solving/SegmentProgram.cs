namespace CrrScheduler.Clearing.Solving;

/// <summary>A quadratic program: maximise the segments' value, with each row's flow within its room.</summary>
/// <param name="Rows">Shift factors by terminal.</param>
internal sealed record SegmentProgram(Segment[] Segments, Terminals Terminals, double[][] Rows, double[] Room)
{
    /// <summary>The room that these MW, by segment, leave in each row.</summary>
    public double[] Slack(double[] mw)
    {
        var sent = new double[Terminals.Count];
        for (var i = 0; i < Segments.Length; i++)
        {
            sent[Terminals.From[Segments[i].Path]] += mw[i];
            sent[Terminals.To[Segments[i].Path]] -= mw[i];
        }

        double[] slack = [.. Room];
        for (var row = 0; row < Rows.Length; row++)
        {
            for (var terminal = 0; terminal < sent.Length; terminal++)
                slack[row] -= Rows[row][terminal] * sent[terminal];
        }

        return slack;
    }

    public double[] PathPrices(double[] shadowPrices)
    {
        var byTerminal = new double[Terminals.Count];
        for (var row = 0; row < Rows.Length; row++)
        {
            for (var terminal = 0; terminal < byTerminal.Length; terminal++)
                byTerminal[terminal] += Rows[row][terminal] * shadowPrices[row];
        }

        return [.. Enumerable.Range(0, Terminals.From.Length).Select(path => Terminals.OfPath(path, byTerminal))];
    }
}

/// <param name="Mw">By segment.</param>
/// <param name="ShadowPrices">By row.</param>
/// <param name="Slack">By row, in MW.</param>
internal sealed record ProgramSolution(double[] Mw, double[] ShadowPrices, double[] Slack);
