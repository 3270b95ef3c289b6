using System.CommandLine;
using CrrScheduler.Clearing;
using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.Edges.Auditing;

namespace CrrScheduler.Commands;

internal sealed class AuditCommand : ICommand
{
    public Command Define()
    {
        var confirm = new Option<string>("--confirm")
        {
            Description = "The token that `crr audit` printed, so that only those breaches are accepted.",
            HelpName = "token",
            Required = true,
        };
        var accept = CommandLine
            .Subcommand(
                "audit",
                "accept",
                "Takes responsibility for the breaches that the audit lists.",
                "--confirm 5f0c9a2b7d3e --reason \"Settled by agreement\"",
                confirm,
                MarketCommands.ReasonOption(),
                Output.FormatOption()
            )
            .OnMarket<LedgerAudit>(
                async (call, audit) =>
                    Print(call, await audit.AcceptAsync(call.GetRequiredValue(confirm), call.Decision()))
            );
        return new Command("audit", "Checks the whole ledger, and exits with 1 on a breach.".WithExample("audit"))
        {
            Output.FormatOption(),
            accept,
        }.OnMarket<LedgerAudit>(async (call, audit) => Print(call, await audit.RunAsync(MarketCommands.Actor)));
    }

    private static void Print(ParseResult call, AuditResult result)
    {
        call.Print(Table.Of("check,state,detail", result.Checks, each => [each.Check, each.State, each.Detail]));
        if (result.Entries > 0)
            call.Remark($"Ledger entry {result.Entries}, the newest, has the hash {result.Head}.");
        if (result.Passed)
            return;

        foreach (var breach in result.Breaches)
            call.Remark($"{Table.Text(breach.Check)}: {breach}");
        throw new ClearingFailedException(
            $"The ledger has breaches. To accept those that cannot be corrected: crr audit accept --confirm {result.Token} --reason \"...\""
        );
    }
}
