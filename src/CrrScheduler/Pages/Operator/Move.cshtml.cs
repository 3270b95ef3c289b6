using CrrScheduler.Market;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;
using NodaTime;

namespace CrrScheduler.Pages.Operator;

internal sealed class MovePage(ScheduleStatus board, Rescheduler rescheduler) : SitePage
{
    [FromQuery]
    public string? To { get; set; }

    [FromQuery]
    public string? Closes { get; set; }

    public ScheduledStep Step { get; private set; } = null!;

    public SchedulePreview? Preview { get; private set; }

    private Move Move => new($"{RouteData.Values["process"]}/{RouteData.Values["name"]}", To, Closes);

    public static string VerbFor(ScheduledStep step, Instant now) =>
        step.Window switch
        {
            { HasOpened: true } window => window.Closes <= now ? "Reopen" : "Extend",
            { Opening.Hold: HoldKind.ShortWindow } => "Extend",
            _ => "Move",
        };

    public Task<IActionResult> OnPostAsync(string token, string reason, string? published) =>
        ActAsync(
            async () =>
            {
                var change = await rescheduler.MoveAsync(
                    Move,
                    token,
                    Because(reason) with
                    {
                        Announcement = published,
                    }
                );
                return $"{Show.Count(change.Shifts.Count, "step")} moved. Participants are told.";
            },
            then: $"/operator/step/{Move.Step}"
        );

    protected override async Task LoadAsync()
    {
        Step = (await board.HistoryAsync(Move.Step)).Step;
        if (Step is { Window: { } window, Foremost.Hold: HoldKind.ShortWindow } && To is null)
            Closes ??= Field(await rescheduler.FullLengthCloseAsync(window));
        if (To is null && Closes is null)
            return;
        try
        {
            Preview = await rescheduler.PreviewAsync(Move);
        }
        catch (BadInputException refusal)
        {
            Faults = refusal.Faults;
        }
    }

    public string Field(Instant moment) => Calendar.MarketTime(moment).ToString("uuuu-MM-dd'T'HH:mm", null);
}
