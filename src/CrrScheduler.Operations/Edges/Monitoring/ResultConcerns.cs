using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Edges.Auditing;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Workflow;

namespace CrrScheduler.Operations.Edges.Monitoring;

/// <summary>Results to review, what is stale, and a ledger audit that failed.</summary>
internal sealed class ResultConcerns(StaleMarks marks, LedgerAudit audit, MarketInputs inputs) : ConcernSource
{
    /// <summary>What is stale, and where it is put right.</summary>
    public static (string Title, Cure Cure) Remedy(StaleMark mark) =>
        mark.Kind switch
        {
            StaleKind.Statements => (
                $"{ProcessId.Parse(mark.Subject).Title} statements",
                new("Restate", $"/operator/settlement/month/{mark.Subject}")
            ),
            StaleKind.Awards => (
                $"{MarketName.Parse(mark.Subject).Title} awards",
                new("Correct", $"/operator/studies/revisions/{mark.Subject}")
            ),
            _ => (
                $"{MarketName.Parse(mark.Subject).Title} results",
                new("Review", $"/operator/results/{mark.Subject}")
            ),
        };

    public override async Task<IEnumerable<Concern>> FindAsync(Today today)
    {
        var calendar = await inputs.CalendarAsync();
        var approvesItself = (await inputs.SettingsAsync()).AutomaticApproval;
        var stale = await marks.AllAsync();
        return
        [
            .. Breaches(await audit.LastAsync()),
            .. today.ToReview.Except(today.Stuck).Select(ToReview),
            .. stale.Select(Stale),
        ];

        Concern ToReview(ScheduledStep step)
        {
            var market = MarketSteps.MarketOf(step.Process, step.Name);
            var due = calendar.Format(step.Due);
            var why =
                approvesItself ? $"Approval is automatic, so they are published on {due} unless you reject them."
                : step.Due.Start > today.Now ? $"Approve them by {due} to publish on time."
                : $"They were due on {due}, and are published as soon as you approve.";
            var history = stale.Find(mark => mark.Kind == StaleKind.Results && mark.Subject == $"{market}")?.Why
                ?? "Cleared and checked.";
            return new(
                step.Key,
                Urgency.Soon,
                approvesItself ? "To review" : "Needs approval",
                step.Title,
                $"{history} {why}",
                $"/operator/step/{step.Key}",
                new("Review", $"/operator/results/{market}")
            );
        }
    }

    private static Concern Stale(StaleMark mark)
    {
        var (title, cure) = Remedy(mark);
        var cause =
            mark.Kind == StaleKind.Results && MarketName.TryParse(mark.Subject, out var market)
                ? Step.KeyOf(market.Process, market.ResultsStep)
                : $"stale/{Table.Text(mark.Kind)}/{mark.Subject}";
        return new(cause, Urgency.Soon, "Stale", title, mark.Why, "/operator/ledger#stale", cure);
    }

    private static IEnumerable<Concern> Breaches(AuditResult? last)
    {
        if (last is not { Passed: false })
            yield break;
        var broken = last.Checks.Where(check => check.Breaches > 0).Select(check => Table.Text(check.Check));
        yield return new(
            "ledger-audit",
            Urgency.Now,
            "Breach",
            "Ledger audit",
            $"These checks do not hold: {string.Join(", ", broken)}.",
            "/operator/ledger",
            new("See the breaches", "/operator/ledger")
        );
    }
}
