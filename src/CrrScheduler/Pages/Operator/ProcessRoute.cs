using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Operator;

internal static class ProcessRoute
{
    /// <summary>The <c>{process}</c> in a page's address.</summary>
    public static ProcessId Of(SitePage page) =>
        ProcessId.TryParse(page.RouteData.Values["process"] as string, out var process)
            ? process
            : throw new BadInputException(
                FaultCodes.NotFound,
                "process",
                "expected a month such as 2027-03, or a year"
            );
}
