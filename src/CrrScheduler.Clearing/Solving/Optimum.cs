using CrrScheduler.Clearing.Flows;

namespace CrrScheduler.Clearing.Solving;

/// <param name="Factors">By terminal.</param>
internal sealed record PricedLimit(Limit Limit, double ShadowPrice, double[] Factors);

/// <summary>The best use of the grid, before any rounding.</summary>
/// <param name="Mw">By segment.</param>
internal sealed record Optimum(double[] Mw, double[] PathPrices, IReadOnlyList<PricedLimit> Binding)
{
    /// <summary>A price below this is the solver's noise.</summary>
    public const double LeastPrice = 1e-7;

    /// <summary>A row with more slack than this does not bind, whatever is left of its price.</summary>
    private const double SlackMw = 0.01;

    /// <summary>
    /// A nearly flat slope magnifies any error in its price; past this difference the solver's own MW are better.
    /// </summary>
    private const double TrustPriceMw = 1e-4;

    /// <summary>
    /// Reads the segments' MW off the final prices, so that an order which nothing hinders gets exactly what it asked.
    /// </summary>
    public static Optimum Of(SegmentProgram program, ProgramSolution solution, IReadOnlyList<Limit> limits)
    {
        double[] shadowPrices =
        [
            .. solution.ShadowPrices.Zip(solution.Slack, (price, slack) =>
                price < LeastPrice || slack > SlackMw ? 0 : price
            ),
        ];
        var prices = program.PathPrices(shadowPrices);
        var mw = new double[program.Segments.Length];
        for (var i = 0; i < mw.Length; i++)
        {
            var segment = program.Segments[i];
            var solved = solution.Mw[i];
            var price = prices[segment.Path];
            var asked = segment.MwAt(price);
            var undecided = segment.IsFlat && Math.Abs(segment.Price - price) < 1e-3;
            var unhindered = Math.Abs(price) < LeastPrice;
            mw[i] = !undecided && (unhindered || Math.Abs(asked - solved) < TrustPriceMw) ? asked : solved;
        }

        var binding = limits.Select((limit, row) => new PricedLimit(limit, shadowPrices[row], program.Rows[row]));
        return new Optimum(mw, prices, [.. binding.Where(limit => limit.ShadowPrice > 0)]);
    }
}
