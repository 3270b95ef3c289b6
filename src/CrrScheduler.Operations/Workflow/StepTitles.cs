using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Operations.Core.Time;

namespace CrrScheduler.Operations.Workflow;

/// <summary>Readable names, made from a step's id alone because that is all that a job carries.</summary>
internal static class StepTitles
{
    /// <summary>"March 2027: clear tier 1, on-peak".</summary>
    public static string Of(string stepId)
    {
        if (stepId.Split('/') is not [var first, var name, .. var rest] || !ProcessId.TryParse(first, out var process))
            return stepId;
        var part = rest.FirstOrDefault() ?? "";
        if (MarketSteps.MarketOf(process, name) is { } market && MarketTime.ParseSlot(part) is var (period, tou))
        {
            var season = period.Kind == PeriodKind.Season ? $"season {period.Number}, " : "";
            return $"{process.Title}: clear {market.StageTitle}, {season}{tou.Format()}";
        }

        var title = Steps.TitleOf(name);
        return $"{process.Title}: {part} {char.ToLowerInvariant(title[0])}{title[1..]}".Replace(
            "  ",
            " ",
            StringComparison.Ordinal
        );
    }
}
