using CrrScheduler.Calendar.Processes;
using CrrScheduler.Market.Markets;

namespace CrrScheduler.Operations.Workflow;

/// <summary>Every market is three calendar steps: its window, its run and its results.</summary>
internal static class MarketSteps
{
    public static MarketName? MarketOf(ProcessId process, string step) =>
        MarketName
            .AllOf(process)
            .FirstOrDefault(market =>
                step == market.WindowStep || step == market.RunStep || step == market.ResultsStep
            );

    private static (string Title, string Window, string Run, string Results) Of(Stage stage) =>
        stage switch
        {
            Stage.Tier1 => ("tier 1", Steps.Tier1Window, Steps.Tier1Run, Steps.Tier1Results),
            Stage.LongTerm => ("long-term tier", Steps.LongTermWindow, Steps.LongTermRun, Steps.LongTermResults),
            Stage.Tier2 => ("tier 2", Steps.Tier2Window, Steps.Tier2Run, Steps.Tier2Results),
            Stage.Tier3 => ("tier 3", Steps.Tier3Window, Steps.Tier3Run, Steps.Tier3Results),
            _ => ("auction", Steps.AuctionWindow, Steps.AuctionRun, Steps.AuctionResults),
        };

    extension(MarketName market)
    {
        public string StageTitle => Of(market.Stage).Title;

        /// <summary>"March 2027 tier 1".</summary>
        public string Title => $"{market.Process.Title} {market.StageTitle}";

        public string WindowStep => Of(market.Stage).Window;

        public string RunStep => Of(market.Stage).Run;

        public string ResultsStep => Of(market.Stage).Results;
    }
}
