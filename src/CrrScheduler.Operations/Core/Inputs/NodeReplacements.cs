using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Retirement;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Core.Inputs;

/// <summary>Where retired nodes lead. A replacement may have retired in its turn.</summary>
internal sealed class NodeReplacements(IEnumerable<RetiredNode> retired)
{
    public const string AuditAction = "retire-node";

    private readonly Dictionary<string, RetiredNode> byNode = retired.ToDictionary(each => each.Node);

    public static async Task<NodeReplacements> ReadAsync(CrrDb db) =>
        new(await db.Set<RetiredNode>().AsNoTracking().ToListAsync());

    /// <summary>Without the retirements that were confirmed after a past moment.</summary>
    public static async Task<NodeReplacements> ReadAsync(CrrDb db, Instant moment) =>
        new(
            await db.Set<RetiredNode>()
                .AsNoTracking()
                .Where(node =>
                    !db.Set<AuditEntry>()
                        .Any(entry => entry.Action == AuditAction && entry.Subject == node.Node && entry.At > moment)
                )
                .ToListAsync()
        );

    public IEnumerable<string> Retired => byNode.Keys;

    public bool IsRetiredOn(string location, LocalDate day) => byNode.GetValueOrDefault(location)?.Effective <= day;

    /// <summary>The location itself, unless it has retired.</summary>
    public string Of(string location) => From(location).LastOrDefault()?.Replacement ?? location;

    /// <summary>The retirements on the way to a location's last replacement.</summary>
    public IEnumerable<RetiredNode> From(string location)
    {
        for (; byNode.TryGetValue(location, out var node); location = node.Replacement)
            yield return node;
    }

    /// <summary>The rows by which MW of a path were given up after it had moved, under the names that it had before.</summary>
    public IEnumerable<Crr> GivenUpElsewhere(string source, string sink, IEnumerable<Crr> rows) =>
        from crr in rows.Select(row => row.GivenUp())
        where
            crr.Mw > Mw.Zero
            && (crr.Source, crr.Sink) != (source, sink)
            && LeadsTo(source, crr.Source)
            && LeadsTo(sink, crr.Sink)
        select (crr with { Source = source, Sink = sink }).GivenUp();

    /// <summary>An outside LSE's awards count against its limit before and after they move from a retired intertie.</summary>
    public TierLimit Widen(TierLimit limit) =>
        limit with
        {
            Interties = [.. limit.Interties.Union(limit.Interties.SelectMany(From).Select(node => node.Replacement))],
        };

    public NetworkModel Unbiddable(NetworkModel model) =>
        byNode
            .Values.OrderBy(each => each.Node, StringComparer.Ordinal)
            .Aggregate(model, (before, each) =>
                new NodeRetirement(each.Node, Of(each.Node), each.Effective).Unbiddable(before)
            );

    private bool LeadsTo(string location, string later) =>
        location == later || From(location).Any(node => node.Replacement == later);
}
