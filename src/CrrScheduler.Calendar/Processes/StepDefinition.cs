using NodaTime;

namespace CrrScheduler.Calendar.Processes;

public enum StepKind
{
    /// <summary>Something that the ISO computes or releases.</summary>
    Work,

    /// <summary>A time in which participants submit. To need a window is to need it closed.</summary>
    Window,

    /// <summary>The publication of a market's awards, which must come before their term starts.</summary>
    Results,
}

/// <summary>What a step is in one kind of process, whatever dates a calendar gives it.</summary>
public sealed class StepDefinition
{
    internal StepDefinition(string name, StepKind kind, string title, IReadOnlyList<NeedRule> essentialNeeds)
    {
        Name = name;
        Kind = kind;
        Title = title;
        EssentialNeeds = essentialNeeds;
    }

    public string Name { get; }

    public StepKind Kind { get; }

    public string Title { get; }

    public bool IsWindow => Kind == StepKind.Window;

    /// <summary>What the market cannot do without. A calendar may add needs, but must keep these.</summary>
    internal IReadOnlyList<NeedRule> EssentialNeeds { get; }

    /// <summary>Its time in a calendar that does not date it, given the time of day at which steps are due. Null where every calendar must.</summary>
    internal Func<LocalTime, Timing>? UsualTiming { get; init; }
}
