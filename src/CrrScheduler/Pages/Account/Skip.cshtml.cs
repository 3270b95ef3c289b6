using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Operations.Workflow.Windows;
using CrrScheduler.Simulation.Demonstration;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Account;

/// <param name="demo">Null in a live market.</param>
internal sealed class SkipPage(Demo? demo = null) : SitePage
{
    public const string Notice = "skipped";
    private const int MostNamed = 4;

    private Demo Simulation =>
        demo ?? throw new BadInputException(FaultCodes.NotFound, "clock", "a live market's clock cannot skip");

    public async Task<IActionResult> OnPostAsync(string? from)
    {
        var skip = await Simulation.SkipAsync(Actor, HttpContext.RequestAborted);
        var waiting = string.Join("; ", skip.Waiting.Take(MostNamed).Select(step => $"{step.Title} ({Trouble(step)})"));
        TempData[Notice] = string.Join(
            '\n',
            new[]
            {
                skip.KeptBack is { } next
                    ? $"The clock has not moved, because the next event cannot happen yet: {next.Title}."
                    : null,
                skip.Done.Count > 0 ? $"Done: {Named(skip.Done)}." : null,
                skip.Waiting.Count > 0 ? $"Waiting for an operator: {waiting}." : null,
            }
                .OfType<string>()
                .DefaultIfEmpty("Nothing was due.")
        );
        return LocalRedirect(IsOurs(from) ? from : "/");
    }

    protected override Task LoadAsync() => Task.FromResult(Simulation);

    private static string Trouble(Step step) =>
        step.State == StepState.Failed ? "failed"
        : step.Hold == HoldKind.Approval ? "to be approved"
        : "held";

    /// <summary>A market's clearings are one event, however many seasons and times of use it has.</summary>
    private static string Named(IEnumerable<Step> steps)
    {
        var titles = steps
            .OrderBy(step => step.Part != Window.ClosePart)
            .GroupBy(step => step.Key, (key, parts) => parts.Count() > 1 ? StepTitles.Of(key) : parts.First().Title)
            .ToList();
        var more = titles.Count > MostNamed ? $"; and {titles.Count - MostNamed} more" : "";
        return string.Join("; ", titles.Take(MostNamed)) + more;
    }
}
