using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Workflow;

namespace CrrScheduler.Operations.Edges.Monitoring;

internal enum Urgency
{
    /// <summary>Something has gone wrong, or is going wrong now.</summary>
    Now,

    /// <summary>The market waits for a person, or will within days.</summary>
    Soon,
    Later,
}

/// <summary>One cause for which a person is needed.</summary>
/// <param name="Cause">Names it, so that two parts of the market that notice one cause list it once.</param>
/// <param name="State">In a word or two, such as "Held".</param>
/// <param name="Address">The page that tells more.</param>
internal sealed record Concern(
    string Cause,
    Urgency Urgency,
    string State,
    string Title,
    string Detail,
    string Address,
    Cure Cure
);

/// <summary>A part of the market that can need a person. Every class that derives from this is found when a node starts.</summary>
internal abstract class ConcernSource
{
    public abstract Task<IEnumerable<Concern>> FindAsync(Today today);
}

/// <summary>Everything that needs a person, once for each cause.</summary>
internal sealed class Concerns(IEnumerable<ConcernSource> sources)
{
    public async Task<List<Concern>> AllAsync(Today today)
    {
        var found = new List<Concern>();
        foreach (var source in sources)
            found.AddRange(await source.FindAsync(today));
        return [.. found.OrderBy(concern => concern.Urgency).DistinctBy(concern => concern.Cause)];
    }
}
