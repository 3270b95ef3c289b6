using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Time;
using NodaTime;

namespace CrrScheduler.Operations.Workflow.Windows;

/// <summary>One version of what a participant sent to a window.</summary>
/// <param name="Contents">Such as "12 orders"; empty where there is nothing to count.</param>
internal sealed record Receipt(
    ProcessId Process,
    string Window,
    string Participant,
    int Version,
    string Hash,
    string Contents = ""
)
{
    public string? Portfolio { get; init; }
}

/// <summary>
/// Puts each submission and retraction in the audit log and confirms it to its participant, whoever made it. So colleagues,
/// and the owner of a key that has leaked, hear of it.
/// </summary>
internal sealed class SubmissionLog(AuditLog audit, Outbox outbox, MarketInputs inputs)
{
    /// <param name="action">Its name in the audit log.</param>
    public async Task AcceptedAsync(Receipt receipt, string action, string actor, Instant arrived)
    {
        audit.Record(actor, action, SubjectOf(receipt), receipt.Hash);
        var when = (await inputs.CalendarAsync()).FormatExactly(arrived);
        Confirm(
            receipt,
            NoticeEvent.Submitted,
            "Received",
            $"Version {receipt.Version}{(receipt.Contents.Length > 0 ? $", with {receipt.Contents}," : "")} was received from {actor} at {when}."
                + $"{(receipt.Version > 1 ? " No earlier version counts." : "")}\nSHA-256: {receipt.Hash}"
        );
    }

    public async Task RetractedAsync(Receipt receipt, string action, string actor, Instant arrived)
    {
        audit.Record(actor, action, SubjectOf(receipt));
        var when = (await inputs.CalendarAsync()).FormatExactly(arrived);
        Confirm(
            receipt,
            NoticeEvent.Retracted,
            "Retracted",
            $"Version {receipt.Version}, with {receipt.Contents}, was retracted by {actor} at {when}. It will not be cleared."
        );
    }

    /// <summary>For the audit log alone: a draft, or an operator's reason.</summary>
    public void Note(string actor, string action, string subject, string detail = "") =>
        audit.Record(actor, action, subject, detail);

    private static string SubjectOf(Receipt receipt) =>
        receipt.Portfolio is { } name
            ? $"{MarketSteps.MarketOf(receipt.Process, receipt.Window)}/{receipt.Participant}/{name}"
            : $"{receipt.Process}/{receipt.Participant}";

    private void Confirm(Receipt receipt, NoticeEvent happening, string word, string body)
    {
        // The ISO's own offers have nobody to tell.
        if (receipt.Participant == Crr.Iso)
            return;
        outbox.Notify(
            receipt.Participant,
            $"receipt/{receipt.Process}/{receipt.Window}/{word.ToLowerInvariant()}/{receipt.Version}/{Uri.EscapeDataString(receipt.Portfolio ?? "-")}",
            Topic.Submissions,
            $"{word}: your {WindowUse.TitleOf(receipt.Process, receipt.Window)}{(receipt.Portfolio is { } name ? $", portfolio {name}" : "")}",
            body,
            new(happening, receipt.Process, receipt.Window, MarketSteps.MarketOf(receipt.Process, receipt.Window))
            {
                Portfolio = receipt.Portfolio,
                Version = receipt.Version,
                Hash = receipt.Hash,
            }
        );
    }
}
