using NodaTime;

namespace CrrScheduler.Calendar.Processes;

/// <summary>A step of one process, with its dates. A window is open for [Start, End); other steps have End = Start.</summary>
public sealed record PlannedStep(ProcessId Process, string Name, Instant Start, Instant End, IReadOnlyList<Need> Needs)
{
    public bool IsWindow => End > Start;

    /// <summary>The needs that must come some days ahead of this step, and how many at least.</summary>
    public IReadOnlyList<(Need Need, int Days)> Leads { get; init; } = [];

    /// <summary>Null for one of the market's own steps.</summary>
    public DeskStep? Desk { get; init; }

    /// <summary>
    /// On the window of a monthly tier or of an auction round, its share added to those before it: how much of the eligible
    /// quantity, or of the capacity, can be awarded by its end. Null where that is all of it.
    /// </summary>
    public decimal? Reach { get; init; }

    /// <summary>"Tier 1 nomination window".</summary>
    public string Title => Desk?.Title ?? Steps.TitleOf(Name);
}

/// <summary>A step that must finish first. One in another process counts only if that process is being run.</summary>
public readonly record struct Need(ProcessId Process, string Step);
