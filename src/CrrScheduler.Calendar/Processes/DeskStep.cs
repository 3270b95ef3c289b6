namespace CrrScheduler.Calendar.Processes;

public enum DeskStepKind
{
    /// <summary>Somebody ticks it off, with a note.</summary>
    Task,

    /// <summary>Sends its text.</summary>
    Notice,

    /// <summary>Is done once an input has been loaded.</summary>
    Wait,
}

/// <summary>What a step of the desk's own can wait for.</summary>
public enum AwaitedInput
{
    /// <summary>A planned outage that starts in the process's term.</summary>
    Outages,

    /// <summary>A base model that is newer than the one that the last such wait found.</summary>
    NetworkModel,

    /// <summary>Day-ahead prices for the month before the step's.</summary>
    Prices,
}

/// <summary>A step that the calendar file defines, where the market's own steps are only dated by it.</summary>
public sealed record DeskStep(DeskStepKind Kind, string Title)
{
    /// <summary>The role of every operator and admin.</summary>
    public const string OperatorRole = "operator";

    public const string AdminRole = "admin";

    /// <summary>What a task asks for, or what a notice says.</summary>
    public string Text { get; init; } = "";

    /// <summary>Who ticks a task off: one of the two built-in roles, or one that the calendar names.</summary>
    public string? Role { get; init; }

    public AwaitedInput? Input { get; init; }

    /// <summary>Whether participants see it in the calendar and, if it is a notice, receive it.</summary>
    public bool IsPublic { get; init; }
}
