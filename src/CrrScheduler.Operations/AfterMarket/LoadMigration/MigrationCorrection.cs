using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;

namespace CrrScheduler.Operations.AfterMarket.LoadMigration;

/// <summary>How one UDC's inputs to a migration that has run should have been.</summary>
/// <param name="Filing">Its corrected or withdrawn filing, or null where that stands.</param>
/// <param name="WithdrawnMoves">Of those that an operator entered.</param>
internal sealed record MigrationCorrection(
    ProcessId Process,
    string Udc,
    MigrationFiling? Filing,
    IReadOnlyList<LsePair> WithdrawnMoves
)
{
    public bool Withdraws(EnteredMove move) =>
        (move.Process, move.Udc) == (Process, Udc) && WithdrawnMoves.Contains(new(move.From, move.To));
}

internal sealed record LsePair(string From, string To)
{
    /// <summary>As an operator types it: <c>LSE_01:LSE_02</c>.</summary>
    public static LsePair Parse(string text) =>
        text.ToUpperInvariant().Split(':', StringSplitOptions.TrimEntries) is [var from, var to]
            ? new(from, to)
            : throw new BadInputException("move", $"expected the two LSEs, such as LSE_01:LSE_02, not '{text}'");
}
