using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;
using NodaTime;
using NodaTime.Text;

namespace CrrScheduler.Pages.Operator;

[Menu("Timeline", 5)]
internal sealed class TimelinePage(ScheduleStatus board) : SitePage
{
    public static readonly int[] Zooms = [3, 6, 13, 26];

    [FromQuery]
    public string? From { get; set; }

    [FromQuery]
    public int Weeks { get; set; } = 6;

    public Gantt Chart { get; private set; } = null!;

    public IReadOnlyList<IGrouping<Calendar.Processes.ProcessId, ScheduledStep>> Processes { get; private set; } = [];

    public override bool IsLive => true;

    protected override async Task LoadAsync()
    {
        if (!Zooms.Contains(Weeks))
            throw new BadInputException(FaultCodes.NotFound, "weeks", $"expected one of {string.Join(", ", Zooms)}");
        var first =
            From is null ? Today.PlusWeeks(-Weeks / 3).With(DateAdjusters.PreviousOrSame(IsoDayOfWeek.Monday))
            : LocalDatePattern.Iso.Parse(From) is { Success: true, Value: { Year: >= 1000 and < 3000 } day } ? day
            : throw new BadInputException(FaultCodes.NotFound, "from", "expected a date such as 2027-02-01");
        var after = first.PlusWeeks(Weeks);
        Chart = new Gantt(Calendar, new DateInterval(first, after.PlusDays(-1)));
        Processes =
        [
            .. (await board.DuringAsync(Calendar.StartOf(first), Calendar.StartOf(after))).GroupBy(step =>
                step.Process
            ),
        ];
    }
}
