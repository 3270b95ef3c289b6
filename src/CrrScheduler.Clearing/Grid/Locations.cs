namespace CrrScheduler.Clearing.Grid;

public enum LocationType
{
    Generator,
    Intertie,
    Load,
    Lap,
    SubLap,
    Hub,
}

/// <summary>A pricing node: a generator, intertie or load at one bus.</summary>
public sealed record PNode(string Name, LocationType Type, int Bus);

/// <summary>A LAP, sub-LAP or hub, spread over its nodes by factors that sum to 1.</summary>
public sealed record Aggregate(string Name, LocationType Type, IReadOnlyList<AggregateMember> Members);

public readonly record struct AggregateMember(string PNode, double Factor);
