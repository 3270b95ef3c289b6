using CrrScheduler.Market.Credit;

namespace CrrScheduler.Market.Ledger;

/// <summary>Collateral covers each auction buyer's bids.</summary>
internal static class SecuredCheck
{
    public static IEnumerable<Breach> Of(string cause, string buyer, decimal needed, decimal available) =>
        needed > Math.Max(available, 0)
            ?
            [
                new Breach(
                    LedgerCheck.Secured,
                    cause,
                    buyer,
                    needed - available,
                    $"its bids need {Dollars.Format(needed)} of credit, and it has {Dollars.Format(available)}"
                ),
            ]
            : [];

    /// <param name="rise">What a correction adds to the credit that the buyer's awards need.</param>
    public static IEnumerable<Breach> OfCorrected(string cause, string buyer, decimal rise, decimal free) =>
        Of(cause, $"{buyer}'s awards", rise, free)
            .Select(breach =>
                breach with
                {
                    Detail =
                        $"they need {Dollars.Format(rise)} more credit than before, and {Dollars.Format(free)} is free",
                }
            );
}
