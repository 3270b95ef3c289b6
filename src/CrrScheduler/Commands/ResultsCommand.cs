using System.CommandLine;
using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.Markets.Publishing;

namespace CrrScheduler.Commands;

internal sealed class ResultsCommand : ICommand
{
    public Command Define() =>
        new(
            "results",
            "Reviews a market's results before they are published.".WithExample("results show AUC_MN_2027_M03")
        )
        {
            Show(),
            Approve(),
            Override(),
            Reject(),
        };

    private static Command Show()
    {
        var market = MarketCommands.MarketArgument();
        return Sub("show", "Sums up each clearing.", "", market, Output.FormatOption())
            .OnMarket<MarketReports>(
                async (call, reports) =>
                {
                    var report = await reports.OfAsync(call.GetRequiredValue(market));
                    call.Print(
                        Table.Of("period,tou,orders,asked_mw,awarded_mw,revenue,binding,verdict", report.Runs, run =>
                            [
                                run.Period,
                                run.Tou,
                                run.Summary.Orders,
                                run.Summary.Asked,
                                run.Summary.Awarded,
                                run.Summary.Revenue,
                                run.Summary.BindingLimits,
                                run.Summary.Verdict,
                            ]
                        )
                    );
                    foreach (var cut in report.Runs.SelectMany(run => run.Summary.Cuts))
                        call.Remark(cut.ToString());
                    foreach (var finding in report.Findings)
                        call.Remark($"The check '{Table.Text(finding.Check)}' refuses this: {finding}");
                    if (report.Findings.Count > 0)
                        call.Remark(
                            $"To accept these: crr results override {report.Market} --confirm {report.FindingsToken} --reason \"...\""
                        );
                    if (report.Stale is { } why)
                        call.Remark($"These results are stale, and will be cleared again. {why}");
                    else if (report is { State: ReviewState.Unpublished, Runs.Count: > 0 })
                        call.Remark(
                            $"To approve these: crr results approve {report.Market} --confirm {report.Token} --reason \"...\""
                        );
                }
            );
    }

    private static Command Approve()
    {
        var market = MarketCommands.MarketArgument();
        var confirm = new Option<string>("--confirm")
        {
            Description = "The token that `crr results show` printed, so that only those results are approved.",
            HelpName = "token",
            Required = true,
        };
        return Sub(
                "approve",
                "Lets the results be published when they are due.",
                "--confirm 5f0c9a2b7d3e --reason Checked",
                market,
                confirm,
                MarketCommands.ReasonOption()
            )
            .OnMarket<MarketReports>(
                async (call, reports) =>
                    call.Remark(
                        await reports.ApproveAsync(
                            call.GetRequiredValue(market),
                            call.GetRequiredValue(confirm),
                            call.Decision()
                        )
                    )
            );
    }

    private static Command Override()
    {
        var market = MarketCommands.MarketArgument();
        var confirm = new Option<string>("--confirm")
        {
            Description = "The token that `crr results show` printed with the findings.",
            HelpName = "token",
            Required = true,
        };
        return Sub(
                "override",
                "Accepts what the ledger's checks have against the results.",
                "--confirm 5f0c9a2b7d3e --reason \"Ordered by the board\"",
                market,
                confirm,
                MarketCommands.ReasonOption()
            )
            .OnMarket<ResultReview>(
                async (call, review) =>
                    call.Remark(
                        await review.OverrideAsync(
                            call.GetRequiredValue(market),
                            call.GetRequiredValue(confirm),
                            call.Decision()
                        )
                    )
            );
    }

    private static Command Reject()
    {
        var market = MarketCommands.MarketArgument();
        return Sub(
                "reject",
                "Discards the results and holds the clearings.",
                "--reason \"A rating is wrong\"",
                market,
                MarketCommands.ReasonOption()
            )
            .OnMarket<ResultReview>(
                (call, review) => review.RejectAsync(call.GetRequiredValue(market), call.Decision())
            );
    }

    private static Command Sub(string name, string does, string example, params Symbol[] takes) =>
        CommandLine.Subcommand("results", name, does, $"AUC_MN_2027_M03 {example}", takes);
}
