using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Markets.Load;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator.Eligibility;

internal sealed class CommissionPage(CommissionCheck check) : SitePage
{
    [FromQuery]
    public string? Month { get; set; }

    public IReadOnlyList<ProcessId> Months { get; private set; } = [];

    public ProcessId? Shown { get; private set; }

    public IReadOnlyList<ForecastComparison> Comparisons { get; private set; } = [];

    public Task<IActionResult> OnPostUploadAsync(IFormFile? file) =>
        ActAsync(async () => $"{Show.Count((await check.LoadAsync(file.Read(), Actor)).Count, "month")} loaded.");

    protected override async Task LoadAsync()
    {
        Months = await check.MonthsAsync();
        if (Months.Count == 0)
            return;
        // The next month that has yet to begin is the one whose forecasts can still be questioned.
        Shown =
            Month is null ? Months.LastOrDefault(month => month.Term.Start > Today, Months[0])
            : ProcessId.TryParse(Month, out var asked) && Months.Contains(asked) ? asked
            : throw new BadInputException(
                FaultCodes.NotFound,
                "month",
                "the commission has no forecast for this month"
            );
        Comparisons = await check.CompareAsync(Shown.Value);
    }
}
