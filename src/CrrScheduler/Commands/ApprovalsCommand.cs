using System.CommandLine;
using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.Core.Approvals;

namespace CrrScheduler.Commands;

internal sealed class ApprovalsCommand : ICommand
{
    public Command Define() =>
        new(
            "approvals",
            "Shows what waits for a second person, who confirms by giving the same command.".WithExample(
                "approvals list"
            )
        )
        {
            List(),
            Decline(),
        };

    private static Command List() =>
        CommandLine
            .Subcommand("approvals", "list", "Lists what one operator has asked for.", "", Output.FormatOption())
            .OnMarket<SecondPerson>(
                async (call, secondPerson) =>
                    call.Print(
                        Table.Of("kind,subject,title,by,reason", await secondPerson.WaitingAsync(), each =>
                            [each.Kind, each.Subject, each.Title, each.By, each.Reason]
                        )
                    )
            );

    private static Command Decline()
    {
        var kind = new Argument<ActKind>("kind");
        var subject = new Argument<string>("subject") { Description = "As `crr approvals list` prints it." };
        return CommandLine
            .Subcommand(
                "approvals",
                "decline",
                "Declines a request, or takes your own back.",
                "results AUC_MN_2027_M03 --reason \"Not checked yet\"",
                kind,
                subject,
                MarketCommands.ReasonOption()
            )
            .OnMarket<SecondPerson>(
                (call, secondPerson) =>
                    secondPerson.DeclineAsync(call.GetValue(kind), call.GetRequiredValue(subject), call.Decision())
            );
    }
}
