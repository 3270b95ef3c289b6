using System.CommandLine;
using CrrScheduler.Clearing.Verification;
using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Networks;
using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.Edges.Portal;

namespace CrrScheduler.Commands;

internal sealed class VerifyOwnCommand : ICommand
{
    private const string AsSubmitted = "as-submitted";

    public Command Define()
    {
        var proof = new Argument<string>("PROOF")
        {
            Description = "The zip from a market's awards page, or the folder that it was unpacked to.",
        };
        var orders = new Option<string[]>("--orders")
        {
            Description =
                "Also checks that the orders cleared are those of this portfolio file. Repeat it for each portfolio.",
            HelpName = "FILE",
        };
        var command = new Command(
            "verify-own",
            "A participant's check of its own awards, without anyone else's orders. It needs no database.".WithExample(
                "verify-own proof.zip --orders main.csv"
            )
        )
        {
            proof,
            orders,
            Output.FormatOption(),
        };
        command.SetAction(call =>
        {
            var proofs = ProofFiles.Read(call.GetRequiredValue(proof));
            var portfolios = Array.ConvertAll(call.GetValue(orders) ?? [], InputFile.Open);
            return Report(
                call,
                [
                    .. Submitted(proofs, portfolios)
                        .Concat(proofs.SelectMany(Claims))
                        .OrderBy(row => row.Clearing, StringComparer.Ordinal),
                ]
            );
        });
        return command;
    }

    private static IEnumerable<Finding> Claims(NamedProof clearing) =>
        from finding in ProofCheck.Run(clearing.Proof)
        select new Finding(
            clearing.Name,
            Table.Text(finding.Claim),
            [.. finding.Faults.Select(clearing.Proof.Case.Model.Network.WithStations)],
            finding.Summary
        );

    private static IEnumerable<Finding> Submitted(IReadOnlyList<NamedProof> proofs, InputFile[] portfolios)
    {
        if (portfolios.Length == 0)
            return [];

        var differences = SubmittedOrdersCheck.Run(proofs, portfolios);
        return from clearing in proofs.Select(each => each.Name).Union(differences.Select(each => each.Key))
            select new Finding(clearing, AsSubmitted, [.. differences[clearing]], $"files {portfolios.Length}");
    }

    private static int Report(ParseResult call, List<Finding> findings)
    {
        foreach (var (clearing, _, faults, _) in findings)
        {
            foreach (var fault in faults.Take(VerifyCommand.MostLines))
                call.Remark($"{clearing}: {fault}");
            if (faults.Count > VerifyCommand.MostLines)
                call.Remark($"{clearing}: there are {faults.Count - VerifyCommand.MostLines} more such faults.");
        }

        call.Print(
            Table.Of("clearing,check,state,faults,summary", findings, each =>
                [
                    each.Clearing,
                    each.Check,
                    each.Faults.Count == 0 ? "passed" : "failed",
                    each.Faults.Count,
                    each.Summary,
                ]
            )
        );
        return findings.TrueForAll(each => each.Faults.Count == 0) ? ExitCode.Success : ExitCode.Failed;
    }

    private sealed record Finding(string Clearing, string Check, IReadOnlyList<string> Faults, string Summary);
}
