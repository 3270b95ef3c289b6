using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Html;
using NodaTime;

namespace CrrScheduler.Pages.Operator;

/// <summary>A step's state in the same word and colour on every page.</summary>
internal sealed record StepAppearance(string Word, Tone Tone)
{
    public IHtmlContent Badge => Show.Badge(Word, Tone);

    public string Class => Files.Tables.Table.Text(Tone);

    /// <summary>Tells states apart without colour.</summary>
    public string Sign =>
        Tone switch
        {
            Tone.Good => "✓",
            Tone.Bad => "✕",
            Tone.Warn => "!",
            Tone.Info => "•",
            _ => "",
        };

    public static StepAppearance Of(ScheduledStep step, Instant now) =>
        step.Window?.IsOpenAt(now) == true && step.State == StepState.Waiting
            ? new("Open", Tone.Info)
            : Of(step.IsSkipped ? step.Parts[^1] : step.Foremost, now);

    public static StepAppearance Of(Step step, Instant now) =>
        step switch
        {
            { Skipped: true } => new("Cancelled", Tone.Plain),
            { Hold: HoldKind.Approval } => new("Needs approval", Tone.Warn),
            { Hold: HoldKind.Task } => new("To do", Tone.Warn),
            { Hold: HoldKind.MissingInput } => new("Awaits input", Tone.Warn),
            { State: StepState.Waiting } when now - step.DueAt > Duration.FromMinutes(1) => new("Late", Tone.Warn),
            _ => Of(step.State),
        };

    public static StepAppearance Of(StepState state) =>
        state switch
        {
            StepState.Succeeded => new("Done", Tone.Good),
            StepState.Failed => new("Failed", Tone.Bad),
            StepState.Held => new("Held", Tone.Warn),
            StepState.Waiting => new("Planned", Tone.Plain),
            _ => new(Show.Words(state), Tone.Info),
        };
}

internal static class StepAddresses
{
    extension(ScheduledStep step)
    {
        public string Address => $"/operator/step/{step.Key}";

        public string MoveAddress => $"/operator/move/{step.Key}";

        public MarketName? Market => MarketSteps.MarketOf(step.Process, step.Name);

        public string ReviewAddress => $"/operator/results/{step.Market}";

        /// <summary>Whether it is a release that reads the planned outages.</summary>
        public bool ReadsOutages => step.Name is Steps.Fnm or Steps.FnmV1 or Steps.FnmV2;
    }
}
