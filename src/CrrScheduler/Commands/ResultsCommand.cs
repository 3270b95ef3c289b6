using System.CommandLine;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Audit;
using CrrScheduler.Operations.Markets;

namespace CrrScheduler.Commands;

internal sealed class ResultsCommand : ICommand
{
    public Command Define() => new Command("results", "Reviews a market's results before they are published.\n\nExample: crr results show AUC_MN_2027_M03")
    {
        Show(),
        Decide("approve", "Lets the results be published when they are due.", review => review.ApproveAsync),
        Decide("reject", "Discards the results and holds the clearings.", review => review.RejectAsync),
    };

    private static Command Show()
    {
        var market = MarketCall.MarketArgument();
        return new Command("show", "Sums up each clearing.\n\nExample: crr results show AUC_MN_2027_M03") { market, Output.FormatOption() }
            .OnMarket<ClearedMarkets>(async (call, cleared) =>
            {
                var runs = await cleared.LatestAsync(call.GetRequiredValue(market));
                call.Print(Table.Of("period,tou,orders,asked_mw,awarded_mw,revenue,binding,verdict", runs, run =>
                [
                    run.Period, run.Tou, run.Summary.Orders, run.Summary.Asked, run.Summary.Awarded, run.Summary.Revenue,
                    run.Summary.BindingLimits, run.Summary.Verdict,
                ]));
            });
    }

    private static Command Decide(string name, string does, Func<ResultReview, Func<MarketName, Decision, Task>> action)
    {
        var market = MarketCall.MarketArgument();
        return new Command(name, $"{does}\n\nExample: crr results {name} AUC_MN_2027_M03 --reason \"Compared with February\"")
        {
            market, MarketCall.ReasonOption(),
        }.OnMarket<ResultReview>((call, review) => action(review)(call.GetRequiredValue(market), call.Decision()));
    }
}
