using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Edges.Desk;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Workflow;
using NodaTime;

namespace CrrScheduler.Operations.Edges.Monitoring;

/// <summary>Who is about to miss a tier or an auction. Load and filings are requirements of the steps that read them.</summary>
internal sealed class SubmissionConcerns(WindowSubmissions submissions, MarketInputs inputs) : ConcernSource
{
    public override async Task<IEnumerable<Concern>> FindAsync(Today today)
    {
        var calendar = await inputs.CalendarAsync();
        var until = today.Now + Duration.FromHours((await inputs.SettingsAsync()).WarnHoursAhead);
        var concerns = new List<Concern>();
        foreach (var window in today.Open.Where(window => window.Closes <= until))
        {
            if (MarketSteps.MarketOf(window.Process, window.Name) is not { } market)
                continue;
            var all = await submissions.OfAsync(window);
            var drafts = Named(SubmissionState.DraftOnly);
            // Most holders sit an auction out, but an LSE that does not nominate loses what it is entitled to.
            var absent =
                market.Kind == MarketKind.Auction && all.Exists(each => each.State == SubmissionState.Submitted)
                    ? []
                    : Named(SubmissionState.Nothing);
            if (absent.Count + drafts.Count == 0)
                continue;
            var address = $"/operator/submissions?window={window.Key}";
            var detail =
                (absent.Count == 0 ? "" : $"Nothing from {Names.Some(absent)}. ")
                + (drafts.Count == 0 ? "" : $"Only a draft, which is not cleared, from {Names.Some(drafts)}. ")
                + $"It closes on {calendar.Format(window.Closes)}.";
            concerns.Add(
                new(
                    $"{window.Key}/submissions",
                    Urgency.Soon,
                    "Not submitted",
                    window.Title,
                    detail,
                    address,
                    new("See who", address)
                )
            );

            List<string> Named(SubmissionState state) =>
                [.. all.Where(each => each.State == state).Select(each => each.Participant)];
        }
        return concerns;
    }
}
