namespace CrrScheduler.Operations.Workflow;

/// <summary>
/// Something that steps will need from people, such as a model, margins or forecasts. Every class that derives from this is
/// found when a node starts. It is asked days ahead, for Today and <c>crr ready</c>, and again when a step runs.
/// </summary>
internal abstract class StepRequirement
{
    /// <summary>Its name in <c>crr ready</c>, which never changes.</summary>
    public abstract string Check { get; }

    public abstract string Title { get; }

    /// <summary>Whether one cure serves every process.</summary>
    public virtual bool IsMarketWide => false;

    /// <param name="step">A step that is one job, or a window's opening. Its process may not be planned yet.</param>
    public abstract bool IsOf(Step step);

    /// <summary>It must change nothing. What is not due yet is not missing.</summary>
    public abstract Task<Finding> CheckAsync(Step step);
}

/// <summary>Whether a requirement is met, with a sentence for the operator.</summary>
/// <param name="Cure">Null where nothing is missing.</param>
internal sealed record Finding(string Detail, Cure? Cure = null)
{
    public bool IsMissing => Cure is not null;

    /// <summary>Whether the step holds for it. Without this it runs, and may fail or hold by itself.</summary>
    public bool Holds { get; init; }
}

/// <summary>The page on which something is put right, and the words of the link to it.</summary>
internal sealed record Cure(string Action, string Address);
