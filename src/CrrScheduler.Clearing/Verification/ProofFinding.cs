namespace CrrScheduler.Clearing.Verification;

/// <summary>What a proof shows. If each holds for every participant, no feasible awards are worth more.</summary>
public enum ProofClaim
{
    /// <summary>All awards together fit every limit, in the base case and after each contingency.</summary>
    Feasible,

    /// <summary>Each limit that has a shadow price is full.</summary>
    LimitsFull,

    /// <summary>An auction's prices follow from those shadow prices.</summary>
    Prices,

    /// <summary>Each of the participant's own orders got what its curve asks for at its path's price.</summary>
    OwnOrders,
}

/// <param name="Faults">Why the claim does not hold, each naming its order or limit.</param>
/// <param name="Summary">What was looked at, in a line.</param>
public sealed record ProofFinding(ProofClaim Claim, IReadOnlyList<string> Faults, string Summary)
{
    public bool Holds => Faults.Count == 0;
}
