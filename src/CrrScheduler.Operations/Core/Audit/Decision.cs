using CrrScheduler.Market;

namespace CrrScheduler.Operations.Core.Audit;

/// <summary>Who decided, and why. An operator's action cannot be taken without both.</summary>
internal sealed record Decision(string Actor, string Reason)
{
    public string Reason { get; } =
        string.IsNullOrWhiteSpace(Reason)
            ? throw new BadInputException("reason", "say why: the reason goes into the audit log")
            : Reason.Trim();

    /// <summary>What participants are told of why. Unlike the reason, it is published.</summary>
    public string? Announcement { get; init; }
}
