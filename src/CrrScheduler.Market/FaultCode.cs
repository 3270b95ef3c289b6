namespace CrrScheduler.Market;

public enum FaultKind
{
    /// <summary>What was given cannot be read, or breaks a rule.</summary>
    Invalid,

    /// <summary>What was asked for is not there, or is not the asker's to see.</summary>
    NotFound,

    /// <summary>The request is sound, but the market's present state does not allow it.</summary>
    Refused,
}

/// <summary>Why input was refused, for programs.</summary>
/// <param name="Name">Such as <c>window-closed</c>. Unlike a fault's wording, it never changes.</param>
public sealed record FaultCode(string Name, FaultKind Kind)
{
    public static FaultCode InvalidInput { get; } = new("invalid-input", FaultKind.Invalid);
}
