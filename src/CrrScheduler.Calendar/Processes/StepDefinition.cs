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
    internal StepDefinition(string name, StepKind kind, string title)
    {
        Name = name;
        Kind = kind;
        Title = title;
    }

    public string Name { get; }

    public StepKind Kind { get; }

    public string Title { get; }

    public bool IsWindow => Kind == StepKind.Window;

    internal DeskStep? Desk { get; init; }

    /// <summary>Where it falls in a calendar that does not date it. Null where such a calendar leaves it out.</summary>
    internal UsualPlace? Usual { get; init; }
}

/// <param name="After">The step that it needs. The auction's results stand for those of the process's last market.</param>
/// <param name="Day">Null for the time of that step.</param>
internal sealed record UsualPlace(string After, DayRule? Day);
