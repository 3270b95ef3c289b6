using System.CommandLine;
using CrrScheduler.Files;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Edges.Desk;

namespace CrrScheduler.Commands;

internal sealed class SubmissionsCommand : ICommand
{
    private const string Group = "submissions";

    public Command Define() =>
        new(
            Group,
            "Shows who has submitted, and enters orders for a participant.".WithExample(
                "submissions list 2027-03/tier-1-window"
            )
        )
        {
            List(),
            Enter(),
            Retract(),
        };

    private static Option<string> NameOption() =>
        new("--name") { Description = "The portfolio's.", DefaultValueFactory = _ => "main" };

    private static Command List()
    {
        var window = new Argument<string>("window") { Description = "Such as 2027-03/tier-1-window." };
        return CommandLine
            .Subcommand(
                Group,
                "list",
                "Lists who has submitted in a window, and who may and has not.",
                "2027-03/tier-1-window",
                window,
                Output.FormatOption()
            )
            .OnMarket(
                async (call, services) =>
                {
                    var submissions = services.GetRequiredService<WindowSubmissions>();
                    var submitters = await submissions.OfAsync(
                        await submissions.WindowAsync(call.GetRequiredValue(window))
                    );
                    call.Print(
                        Submitter.TableOf(submitters, await services.GetRequiredService<MarketInputs>().CalendarAsync())
                    );
                }
            );
    }

    private static Command Enter()
    {
        var market = MarketCommands.MarketArgument();
        var participant = new Argument<string>("participant");
        var path = new Argument<string>("file") { Description = "Its nominations or bids." };
        var name = NameOption();
        var replace = new Option<bool>("--replace")
        {
            Description = "Lets its portfolio or draft of that name give way.",
        };
        var dryRun = new Option<bool>("--dry-run") { Description = "Only checks the orders." };
        var reason = MarketCommands.ReasonOption();
        reason.Required = false;
        return CommandLine
            .Subcommand(
                Group,
                "enter",
                "Submits orders for a participant, which is told.",
                "AUC_MN_2027_M03 ACME bids.csv --reason \"Asked by phone\"",
                market,
                participant,
                path,
                name,
                replace,
                dryRun,
                reason
            )
            .OnMarket<EnteredOrders>(
                async (call, orders) =>
                {
                    var given = new OrdersToEnter(
                        call.GetRequiredValue(market),
                        call.GetRequiredValue(participant),
                        call.GetRequiredValue(name),
                        InputFile.Open(call.GetRequiredValue(path)),
                        call.GetValue(replace)
                    );
                    var entered = call.GetValue(dryRun)
                        ? await orders.CheckAsync(given)
                        : await orders.SubmitAsync(
                            given,
                            new Decision(MarketCommands.Actor, call.GetValue(reason) ?? "")
                        );
                    call.Remark(
                        entered.Receipt is { } receipt
                            ? $"Version {receipt.Version} of {receipt.Name} is submitted. Orders: {receipt.Orders}. SHA-256: {receipt.Hash}"
                            : $"The file passes, and nothing is submitted. Orders: {entered.Orders}.{(entered.Replaces is { } version ? $" It would replace version {version}, and needs --replace." : "")}"
                    );
                }
            );
    }

    private static Command Retract()
    {
        var market = MarketCommands.MarketArgument();
        var participant = new Argument<string>("participant");
        var name = NameOption();
        return CommandLine
            .Subcommand(
                Group,
                "retract",
                "Retracts a participant's portfolio, and tells it.",
                "AUC_MN_2027_M03 ACME --reason \"Asked by phone\"",
                market,
                participant,
                name,
                MarketCommands.ReasonOption()
            )
            .OnMarket<EnteredOrders>(
                (call, orders) =>
                    orders.RetractAsync(
                        call.GetRequiredValue(market),
                        call.GetRequiredValue(participant),
                        call.GetRequiredValue(name),
                        call.Decision()
                    )
            );
    }
}
