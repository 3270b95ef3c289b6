namespace CrrScheduler.Clearing.Solving;

/// <summary>
/// Solves a large program exactly, over only the segments near their path's estimated price. The others are taken as full or
/// empty, and the answer stands only if its own prices agree with every one of them.
/// </summary>
internal static class NearPrice
{
    private const int MostTries = 3;
    private const double NotableFactor = 0.1;

    /// <summary>
    /// How far from its price a segment is still near, as a part of the average price bid. It doubles with each try.
    /// </summary>
    private const double Band = 0.05;

    /// <returns>Null where the estimate was too poor.</returns>
    public static ProgramSolution? Solve(SegmentProgram program, double[] estimatedShadowPrices, SolverRun run)
    {
        var segments = program.Segments;
        var prices = program.PathPrices(estimatedShadowPrices);
        var band =
            Band * segments.Sum(segment => Math.Abs(segment.Price) * segment.Mw) / segments.Sum(segment => segment.Mw);
        var assumed = Array.ConvertAll(segments, segment => segment.MwAt(prices[segment.Path]));
        var unsettled = PathsOnNewRows(program, estimatedShadowPrices);
        var isFree = Array.ConvertAll(segments, segment => unsettled[segment.Path]);
        for (var tries = 0; tries < MostTries; tries++, band *= 2)
        {
            for (var i = 0; i < segments.Length; i++)
            {
                var price = prices[segments[i].Path];
                if (
                    isFree[i] |=
                        segments[i].MwAt(price - band) != assumed[i] || segments[i].MwAt(price + band) != assumed[i]
                )
                    assumed[i] = 0;
            }

            int[] free = [.. Enumerable.Range(0, segments.Length).Where(i => isFree[i])];
            var smaller = program with { Segments = [.. free.Select(i => segments[i])], Room = program.Slack(assumed) };
            if (
                free.Length == 0
                || InteriorPoint.Solve(smaller, run, new Shortcuts(estimatedShadowPrices)) is not { } solution
            )
                continue;

            prices = program.PathPrices(solution.ShadowPrices);
            if (
                Enumerable
                    .Range(0, segments.Length)
                    .All(i => isFree[i] || segments[i].MwAt(prices[segments[i].Path]) == assumed[i])
            )
            {
                foreach (var (i, mw) in free.Zip(solution.Mw))
                    assumed[i] = mw;
                return solution with { Mw = assumed };
            }
        }

        return null;
    }

    /// <summary>A row without an estimate can move the prices of the paths that load it by any amount.</summary>
    private static bool[] PathsOnNewRows(SegmentProgram program, double[] estimates)
    {
        var loads = new bool[program.Terminals.From.Length];
        foreach (var factors in program.Rows.Where((_, row) => estimates[row] == 0))
        {
            for (var path = 0; path < loads.Length; path++)
                loads[path] |= Math.Abs(program.Terminals.OfPath(path, factors)) > NotableFactor;
        }

        return loads;
    }
}
