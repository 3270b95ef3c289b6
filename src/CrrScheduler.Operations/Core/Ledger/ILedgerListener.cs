using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Ledger;

namespace CrrScheduler.Operations.Core.Ledger;

/// <summary>Whatever must follow a change to the ledger, in the same transaction.</summary>
internal interface ILedgerListener
{
    /// <param name="changed">The rows that were added or cut short, and those of an earlier revision that are gone.</param>
    Task PublishedAsync(Publication publication, IReadOnlyList<Crr> changed);
}

/// <summary>A part of the audit that reads other tables than the ledger's.</summary>
internal interface IAuditSource
{
    Task<IReadOnlyList<Breach>> BreachesAsync();
}
