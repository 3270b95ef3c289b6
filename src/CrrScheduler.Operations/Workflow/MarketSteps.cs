using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Market;
using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Markets;

namespace CrrScheduler.Operations.Workflow;

/// <summary>Every market is three calendar steps: its window, its run and its results.</summary>
internal static class MarketSteps
{
    private static readonly ProcessId[] OfEachKind = [ProcessId.Annual(2000), ProcessId.Monthly(2000, 1)];

    private static readonly Dictionary<(ProcessKind Kind, string Step), MarketName> Markets = (
        from market in OfEachKind.SelectMany(MarketName.PossibleIn)
        from step in new[] { market.WindowStep, market.RunStep, market.ResultsStep }
        select ((market.Process.Kind, step), market)
    ).ToDictionary();

    public static MarketName? MarketOf(ProcessId process, string step) =>
        Markets.TryGetValue((process.Kind, step), out var market) ? market with { Process = process } : null;

    /// <summary>Whether the step opens the window of a tier, or of an auction.</summary>
    public static bool Opens(this Step step, MarketKind kind) =>
        step.Part == Step.OpenPart && MarketOf(step.Process, step.Name)?.Kind == kind;

    /// <summary>What a window's share means to those who submit in it, in a sentence. Null where it reaches the whole.</summary>
    public static string? ShareOf(ProcessId process, string window, decimal? reach) =>
        reach is not { } share ? null
        : MarketOf(process, window)?.Kind == MarketKind.Auction
            ? $"It offers {new Fraction(share)} of the auction's capacity, less what is already issued."
        : $"It reaches {new Fraction(share)} of each eligible quantity, less the month's earlier awards.";

    /// <summary>Refuses a process of a kind that the calendar leaves out.</summary>
    public static void Require(this MarketCalendar calendar, ProcessId process)
    {
        if (!calendar.Has(process.Kind))
            throw new BadInputException(
                process.ToString(),
                $"the calendar {calendar.Name} has no annual process; name a month, such as {process.Year}-03"
            );
    }

    private static (string Window, string Run, string Results) Of(MarketName market) =>
        market.Stage switch
        {
            Stage.Tier1 => (Steps.Tier1Window, Steps.Tier1Run, Steps.Tier1Results),
            Stage.LongTerm => (Steps.LongTermWindow, Steps.LongTermRun, Steps.LongTermResults),
            Stage.Tier2 => (Steps.Tier2Window, Steps.Tier2Run, Steps.Tier2Results),
            Stage.Tier3 => (Steps.Tier3Window, Steps.Tier3Run, Steps.Tier3Results),
            _ => Steps.OfRound(market.Round),
        };

    extension(MarketName market)
    {
        public string StageTitle =>
            market.Stage switch
            {
                Stage.Tier1 => "tier 1",
                Stage.LongTerm => "long-term tier",
                Stage.Tier2 => "tier 2",
                Stage.Tier3 => "tier 3",
                _ => market.Round == 1 ? "auction" : $"auction round {market.Round}",
            };

        /// <summary>"March 2027 tier 1".</summary>
        public string Title => $"{market.Process.Title} {market.StageTitle}";

        public string WindowStep => Of(market).Window;

        public string RunStep => Of(market).Run;

        public string ResultsStep => Of(market).Results;
    }
}
