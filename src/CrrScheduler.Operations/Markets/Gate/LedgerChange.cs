using System.Collections.ObjectModel;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Markets.Results;
using NodaTime;

namespace CrrScheduler.Operations.Markets.Gate;

/// <summary>A change to the ledger, as a value: the rows to add, and why.</summary>
/// <param name="Cause">The market, migration, trade, grid change or import that issues them.</param>
/// <param name="Crrs">All of the cause's CRRs. A revision replaces the earlier one whole.</param>
internal sealed record LedgerChange(string Cause, IReadOnlyList<Crr> Crrs, string ApprovedBy)
{
    public int Revision { get; init; } = 1;

    /// <summary>Why there is a revision.</summary>
    public string Reason { get; init; } = "";

    /// <summary>Other causes' CRRs that it cuts short, by id, with their new last days.</summary>
    public IReadOnlyDictionary<string, LocalDate> Endings { get; init; } = ReadOnlyDictionary<string, LocalDate>.Empty;

    /// <summary>For a market, the clearings that its CRRs come from.</summary>
    public IReadOnlyList<ClearingRun> Clearings { get; init; } = [];

    /// <summary>For a grid change, the stored model that its CRRs must fit.</summary>
    public string? Model { get; init; }

    /// <summary>Who answers for whatever the gate finds, as an import of history does. Nothing lets a CRR be issued twice.</summary>
    public Decision? Accepts { get; init; }
}
