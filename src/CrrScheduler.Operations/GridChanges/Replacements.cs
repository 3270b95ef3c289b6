using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market.Retirement;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.GridChanges;

/// <summary>Where retired nodes lead. A replacement may have retired in its turn.</summary>
internal sealed class Replacements(IEnumerable<RetiredNode> retired)
{
    private readonly Dictionary<string, RetiredNode> byNode = retired.ToDictionary(each => each.Node);

    public static async Task<Replacements> ReadAsync(CrrDb db) => new(await db.Set<RetiredNode>().AsNoTracking().ToListAsync());

    /// <summary>The location itself, unless it has retired.</summary>
    public string Of(string location) => From(location).LastOrDefault()?.Replacement ?? location;

    /// <summary>The retirements on the way to a location's last replacement.</summary>
    public IEnumerable<RetiredNode> From(string location)
    {
        for (; byNode.TryGetValue(location, out var node); location = node.Replacement)
            yield return node;
    }

    public NetworkModel Unbiddable(NetworkModel model) => byNode.Values.OrderBy(each => each.Node, StringComparer.Ordinal)
        .Aggregate(model, (before, each) => new NodeRetirement(each.Node, Of(each.Node), each.Effective).Unbiddable(before));
}
