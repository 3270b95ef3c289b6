using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;
using NodaTime;

namespace CrrScheduler.Pages.Operator;

internal sealed class MonthPage(ScheduleStatus board) : SitePage
{
    private IReadOnlyList<ScheduledStep> _steps = [];

    [FromQuery]
    public string? Month { get; set; }

    public Term Term { get; private set; }

    public IReadOnlyList<IGrouping<LocalDate, MarketHour>> Days { get; private set; } = [];

    public int BusinessDayOf(LocalDate day) => new DateInterval(Term.Start, day).Count(Calendar.IsBusinessDay);

    /// <summary>The steps of a day. A window is listed when it opens and when it closes.</summary>
    public IEnumerable<(ScheduledStep Step, string Verb)> On(LocalDate day) =>
        from step in _steps
        let starts = Calendar.DateOf(step.Due.Start) == day
        let ends = Calendar.DateOf(step.Due.Closes ?? step.Due.Start) == day
        where starts || ends
        select (
            step,
            starts == ends ? ""
            : starts ? "opens"
            : "closes"
        );

    public override bool IsLive => true;

    protected override async Task LoadAsync()
    {
        Term =
            Month is null ? ProcessId.Monthly(Today.Year, Today.Month).Term
            : ProcessId.TryParse(Month, out var month) && !month.IsAnnual ? month.Term
            : throw new BadInputException(FaultCodes.NotFound, "month", "expected a month such as 2027-02");
        Days = [.. Calendar.HoursOf(Term).GroupBy(hour => hour.Date)];
        _steps = await board.DuringAsync(Calendar.StartOf(Term.Start), Calendar.StartOf(Term.End.PlusDays(1)));
    }
}
