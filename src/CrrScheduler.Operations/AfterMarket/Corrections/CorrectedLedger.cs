using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.Core.Ledger;
using NodaTime;

namespace CrrScheduler.Operations.AfterMarket.Corrections;

/// <summary>The ledger as a correction rebuilds it, one market after another.</summary>
/// <param name="entries">All that are in force, with the terms that they were issued for.</param>
/// <param name="redone">The causes that the correction issues again.</param>
internal sealed class CorrectedLedger(
    List<LedgerEntry> entries,
    HashSet<string> redone,
    IEnumerable<Publication> publications,
    IEnumerable<Ending> endings
)
{
    private readonly Dictionary<string, Instant> _issued = publications
        .Where(each => each.Revision == 1)
        .ToDictionary(each => each.Cause, each => each.At);

    private readonly ILookup<string, Ending> _endings = endings.ToLookup(ending => ending.CrrId);
    private readonly List<Crr> _reissued = [];

    public void Add(IEnumerable<Crr> crrs) => _reissued.AddRange(crrs);

    /// <summary>
    /// What a market that was published at this moment takes as fixed. An upgrade or a retirement since then belongs to a grid
    /// that its frozen model does not have.
    /// </summary>
    public List<Crr> For(Instant published) => Of(cause => !CameSince(cause, published), published);

    /// <summary>The part of that which was there when the market was published.</summary>
    public List<Crr> At(Instant published) =>
        Of(cause => !CameSince(cause, published) && _issued[cause] <= published, published);

    /// <summary>What the operator must weigh before publishing.</summary>
    /// <param name="published">When the corrected market was first published.</param>
    /// <exception cref="BadInputException">An award changes whose MW have since been issued again at another node.</exception>
    public List<string> Remarks(Instant published)
    {
        var awards = entries.ToLookup(entry => redone.Contains(entry.Cause), entry => entry.Crr);
        List<Crr> changed = [.. awards[true].Except(_reissued), .. _reissued.Except(awards[true])];
        BadInputException.ThrowIfAny(
            changed
                .Select(crr => crr.Id)
                .Distinct()
                .Where(_endings.Contains)
                .Select(id => new Fault(id, "it would change, but it has moved to another node since its own retired"))
        );

        var since = _issued.Keys.Where(cause => changed.Count > 0 && CameSince(cause, published));
        return
        [
            .. StrandedCrrs.Among([.. awards[false], .. _reissued], changed),
            .. since
                .Order(StringComparer.Ordinal)
                .Select(cause =>
                    $"{cause} was worked out on the earlier awards. Its CRRs stand, and are not tested again."
                ),
        ];
    }

    private List<Crr> Of(Func<string, bool> counts, Instant published) =>
        [
            .. from crr in entries
                .Where(entry => !redone.Contains(entry.Cause) && counts(entry.Cause))
                .Select(entry => entry.Crr)
                .Concat(_reissued)
            let lastDay = _endings[crr.Id]
                .Where(ending => ending.At < published)
                .Select(ending => ending.LastDay)
                .Append(crr.Term.End)
                .Min()
            where lastDay >= crr.Term.Start
            select crr with
            {
                Term = crr.Term with { End = lastDay },
            },
        ];

    private bool CameSince(string cause, Instant moment) => Causes.IsGridChange(cause) && _issued[cause] >= moment;
}
