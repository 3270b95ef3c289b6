using CrrScheduler.Calendar;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Edges.Reports;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Markets.Publishing;
using CrrScheduler.Operations.Markets.Results;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Html;
using Microsoft.AspNetCore.Mvc;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Pages.Operator;

internal sealed class ReviewPage(
    MarketReports reports,
    ResultReview review,
    ScheduleStatus board,
    OrderAwards awards,
    ClearedMarkets cleared
) : SitePage
{
    private const int MostBars = 10;
    private const int OrdersAPage = 20;

    public MarketName Market =>
        MarketName.TryParse(RouteData.Values["market"] as string, out var market)
            ? market
            : throw new BadInputException(FaultCodes.NotFound, "market", "there is no such market");

    public MarketReport Report { get; private set; } = null!;

    [FromQuery]
    public string? Search { get; set; }

    /// <summary>The page of orders. The binding limits have <c>page</c>.</summary>
    [FromQuery]
    public int Orders { get; set; } = 1;

    public Paged<OrderAward> Awards { get; private set; } = Paged<OrderAward>.Empty;

    public ZoneChart? Zones { get; private set; }

    /// <summary>Results must never change under whoever is reading them in order to approve them.</summary>
    public override bool IsLive => Run.State != StepState.Succeeded;

    public ScheduledStep Run { get; private set; } = null!;

    public ScheduledStep Publication { get; private set; } = null!;

    public bool IsAuction => Market.Stage == Stage.Auction;

    public string PreviousTitle => Brief(Report.Previous[0].Market);

    public BarChart ByClearing =>
        Chart(
            "Asked and awarded",
            "MW",
            ["Asked", "Awarded"],
            Report.Runs.Select(run => new BarRow(Slot(run), run.Summary.Asked.Value, run.Summary.Awarded.Value))
        );

    public BarChart ByParticipant =>
        Chart(
            "By participant",
            Report.Participants.Count > MostBars ? $"MW, the {MostBars} largest" : "MW",
            ["Asked", "Awarded"],
            Report
                .Participants.Take(MostBars)
                .Select(own => new BarRow(own.Participant, own.Asked.Value, own.Awarded.Value))
        );

    public BarChart AwardedSince => Since("Awarded", "MW", summary => summary.Awarded.Value);

    public BarChart RevenueSince =>
        Since("Revenue", "", summary => summary.Revenue) with
        {
            Format = value => Show.Money(value, 0),
        };

    public static IHtmlContent Badge(ReviewState state) =>
        state switch
        {
            ReviewState.Published => Show.Badge("Published", Tone.Good),
            ReviewState.Approved => Show.Badge("Approved", Tone.Info),
            _ => Show.Badge("Unpublished", Tone.Warn),
        };

    public static string Slot(ClearingRun run) =>
        Show.Sentence(
            $"{(run.Period.Kind == PeriodKind.Season ? $"season {run.Period.Number}, " : "")}{run.Tou.Format()}"
        );

    /// <summary>"+4.2% on February", or nothing where there is no earlier period.</summary>
    public string Change(Func<MarketTotals, decimal> figure)
    {
        if (Report.Previous.Count == 0)
            return "";
        var now = figure(MarketTotals.Of(Report.Runs));
        var then = figure(MarketTotals.Of(Report.Previous));
        return now == then ? $"as in {PreviousTitle}"
            : then == 0 ? $"none in {PreviousTitle}"
            : $"{(now > then ? "+" : "")}{Show.Percent((double)((now - then) / Math.Abs(then)))} on {PreviousTitle}";
    }

    public Task<IActionResult> OnPostApproveAsync(string token, string reason) =>
        ActAsync(
            () => reports.ApproveAsync(Market, token, Because(reason)),
            "Approved. The results are published when they are due."
        );

    public Task<IActionResult> OnPostOverrideAsync(string token, string reason) =>
        ActAsync(() => review.OverrideAsync(Market, token, Because(reason)), "The findings are accepted in your name.");

    public Task<IActionResult> OnPostRejectAsync(string reason) =>
        ActAsync(
            () => review.RejectAsync(Market, Because(reason)),
            "Rejected. Mend the inputs, by reissuing the network model or reopening the window, then release the clearings.",
            then: $"/operator/step/{Market.Process}/{Market.RunStep}"
        );

    public async Task<IActionResult> OnGetCaseAsync(string slot) =>
        Download.Zip($"{Market}-{slot}", await reports.FilesAsync(Market, slot));

    public async Task<IActionResult> OnGetAwardsAsync() =>
        Download.Csv($"{Market}-awards", OrderAward.Table(await awards.OfAsync(Market, Search)));

    protected override async Task LoadAsync()
    {
        var steps = await board.StepsAsync(Market.Process);
        Run = steps.FirstOrDefault(step => step.Name == Market.RunStep)
            ?? throw new BadInputException(FaultCodes.NotFound, Market.Title, "it is not planned");
        Publication = steps.Single(step => step.Name == Market.ResultsStep);
        Report = await reports.OfAsync(Market);
        if (Report.Runs.Count == 0)
            return;
        Awards = new Paging(Math.Clamp(Orders, 1, int.MaxValue / OrdersAPage), OrdersAPage).Take(
            await awards.OfAsync(Market, Search)
        );
        Zones = new ZoneChart(
            ZoneMap.Of(
                (await cleared.CaseAsync(Report.Runs[0])).Model,
                Report.Binding.Select(each => each.Limit.Constraint)
            )
        );
    }

    private static string Brief(MarketName market) =>
        market.Process.Term.Start.ToString(market.Process.IsAnnual ? "uuuu" : "MMMM", null);

    private static BarChart Chart(string title, string note, string[] series, IEnumerable<BarRow> rows) =>
        new(title, series, [.. rows], value => Show.Number(value, 1)) { Note = note };

    private BarChart Since(string what, string unit, Func<ClearingSummary, decimal> figure) =>
        Chart(
            $"{what}, against {PreviousTitle}",
            unit,
            [PreviousTitle, Brief(Market)],
            from run in Report.Runs
            let before = Report.Previous.FirstOrDefault(old =>
                old.Tou == run.Tou && (!Market.Process.IsAnnual || old.Period.Number == run.Period.Number)
            )
            select new BarRow(Slot(run), before is null ? null : figure(before.Summary), figure(run.Summary))
        );
}
