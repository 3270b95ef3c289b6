using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Settlement;
using CrrScheduler.Operations.Reports;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator.Settlement;

internal sealed class AllocationReportPage(AllocationReports reports) : SitePage
{
    [FromRoute]
    public ProcessId Month { get; set; }

    public AllocationReport Report { get; private set; } = null!;

    public static string Percent(decimal? ratio) => Show.Percent((double?)ratio ?? double.NaN);

    public async Task<IActionResult> OnGetCsvAsync() =>
        Download.Csv($"allocation-report-{Month}", SettlementTables.Metrics((await reports.OfAsync(Month)).Lses));

    protected override async Task LoadAsync() => Report = await reports.OfAsync(Month);
}
