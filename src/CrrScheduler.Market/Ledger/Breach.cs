namespace CrrScheduler.Market.Ledger;

/// <summary>What holds of the ledger after every change to it.</summary>
internal enum LedgerCheck
{
    Feasible,
    Eligible,
    Orderly,
    Covered,
    Standing,
    Secured,
    Conserved,
    Balanced,
    Published,
}

/// <summary>One place where a check does not hold.</summary>
/// <param name="Cause">The market, migration, trade or other publication that breaks it.</param>
/// <param name="Subject">What in it, such as a limit or a holder. With the check and the cause, it names the breach.</param>
/// <param name="Amount">How bad it is, in the check's own unit.</param>
internal sealed record Breach(LedgerCheck Check, string Cause, string Subject, decimal Amount, string Detail)
{
    /// <summary>Those that are not among the known ones, or are worse than they were.</summary>
    public static List<Breach> Beyond(IEnumerable<Breach> found, IEnumerable<Breach> known)
    {
        var amounts = known.ToLookup(KeyOf, breach => breach.Amount);
        return [.. found.Where(breach => !amounts[KeyOf(breach)].Any(amount => amount >= breach.Amount))];

        static (LedgerCheck, string, string) KeyOf(Breach breach) => (breach.Check, breach.Cause, breach.Subject);
    }

    public override string ToString() => $"{Cause}, {Subject}: {Detail}";
}
