using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Settlement;
using CrrScheduler.Market.Reports;
using CrrScheduler.Operations.Edges.Reports;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator.Settlement;

internal sealed class AllocationReportPage(AllocationReports reports) : SitePage
{
    [FromRoute]
    public ProcessId Month { get; set; }

    public AllocationReport Report { get; private set; } = null!;

    public IEnumerable<BarChart> Charts =>
        [
            new("Proration ratio", ["Awarded of nominated"], Rows(each => [each.ProrationRatio]), ratio =>
                Percent(ratio)
            ),
            new("Payments per MW of peak load", ["Payments"], Rows(each => [each.PaymentsPerPeakMw]), Dollars),
            new(
                "Payments against congestion charges",
                ["Charges by CRRs", "Payments"],
                Rows(each => [each.CrrBasedCharges, each.Payments]),
                Dollars
            ),
        ];

    public static string Percent(decimal? ratio) => Show.Percent((double?)ratio ?? double.NaN);

    public async Task<IActionResult> OnGetCsvAsync() =>
        Download.Csv($"allocation-report-{Month}", SettlementTables.Metrics((await reports.OfAsync(Month)).Lses));

    protected override async Task LoadAsync() => Report = await reports.OfAsync(Month);

    private static string Dollars(decimal amount) => Show.Money(amount, 0);

    private List<BarRow> Rows(Func<AllocationMetrics, decimal?[]> values) =>
        [.. Report.Lses.Select(each => new BarRow($"{each.Lse}, {each.Lap}", values(each)))];
}
