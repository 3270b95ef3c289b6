namespace CrrScheduler.Operations.Core.Participants;

/// <summary>Whatever keeps CRRs for participants that could not hold them when they gained them.</summary>
internal interface IHandovers
{
    /// <summary>Gives each participant that may now hold CRRs what was kept for it.</summary>
    /// <returns>The participants that got theirs.</returns>
    Task<List<string>> HandOverAsync(string actor);
}
