using CrrScheduler.Market;

namespace CrrScheduler.Operations.Core;

/// <summary>Every code that a running market gives besides <see cref="FaultCode.InvalidInput"/>. None is ever renamed.</summary>
internal static class FaultCodes
{
    public static readonly FaultCode PortfolioRefused = new("portfolio-refused", FaultKind.Invalid);
    public static readonly FaultCode NotFound = new("not-found", FaultKind.NotFound);
    public static readonly FaultCode NotPublished = new("not-published", FaultKind.NotFound);
    public static readonly FaultCode NdaRequired = new("nda-required", FaultKind.NotFound);
    public static readonly FaultCode MarginsMissing = new("margins-missing", FaultKind.NotFound);
    public static readonly FaultCode NotRegistered = new("not-registered", FaultKind.Refused);
    public static readonly FaultCode WrongParticipantKind = new("wrong-participant-kind", FaultKind.Refused);
    public static readonly FaultCode WrongRole = new("wrong-role", FaultKind.Refused);
    public static readonly FaultCode NothingToChange = new("nothing-to-change", FaultKind.Refused);
    public static readonly FaultCode TooLate = new("too-late", FaultKind.Refused);
    public static readonly FaultCode AlreadyDone = new("already-done", FaultKind.Refused);
    public static readonly FaultCode WrongState = new("wrong-state", FaultKind.Refused);
    public static readonly FaultCode StalePreview = new("stale-preview", FaultKind.Refused);
    public static readonly FaultCode VersionChanged = new("version-changed", FaultKind.Refused);
    public static readonly FaultCode WouldStrand = new("would-strand", FaultKind.Refused);
    public static readonly FaultCode SecondPersonNeeded = new("second-person-needed", FaultKind.Refused);
    public static readonly FaultCode KeyReused = new("key-reused", FaultKind.Refused);
    public static readonly FaultCode AnswerMissing = new("answer-missing", FaultKind.Refused);
    public static readonly FaultCode InsufficientCredit = new("insufficient-credit", FaultKind.Refused);
    public static readonly FaultCode CounterpartyRefused = new("counterparty-refused", FaultKind.Refused);
    public static readonly FaultCode LedgerRefused = new("ledger-refused", FaultKind.Refused);
    public static readonly FaultCode StaleResults = new("stale-results", FaultKind.Refused);
    public static readonly FaultCode WindowClosed = new("window-closed", FaultKind.Refused);
    public static readonly FaultCode WindowNotOpen = new("window-not-open", FaultKind.Refused);
}
