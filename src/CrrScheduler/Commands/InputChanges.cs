using System.CommandLine;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Edges.Inputs;

namespace CrrScheduler.Commands;

/// <summary>What the commands that change an input have in common.</summary>
internal static class InputChanges
{
    private const int MostListed = 20;

    public static Option<bool> ForceOption() =>
        new("--force")
        {
            Description =
                "Goes ahead in spite of objections, such as a held CRR or a participant's LAP that would be stranded.",
        };

    /// <summary>Gives a command its dry run, force, reason and token, and an action that reports the change.</summary>
    public static Command Changing(
        this Command command,
        Func<ParseResult, IServiceProvider, InputRequest, Task<InputChange>> change
    )
    {
        var dryRun = new Option<bool>("--dry-run")
        {
            Description = "Prints what would change and whom it affects, and changes nothing.",
        };
        var force = ForceOption();
        var confirm = SchedulePrinting.ConfirmOption();
        var reason = MarketCommands.ReasonOption();
        reason.Required = false;
        foreach (var option in (Option[])[dryRun, force, reason, confirm, Output.FormatOption()])
            command.Options.Add(option);
        return command.OnMarket(
            async (call, services) =>
            {
                var request = new InputRequest(
                    MarketCommands.Actor,
                    call.GetValue(reason),
                    call.GetValue(dryRun),
                    call.GetValue(force),
                    call.GetValue(confirm)
                );
                Report(call, await change(call, services, request), request.DryRun);
            }
        );
    }

    private static void Report(ParseResult call, InputChange change, bool isDryRun)
    {
        if (isDryRun)
            call.Print(InputDifference.TableOf(change.Differences));

        string[] lines =
        [
            .. isDryRun ? [] : InputDifference.Lines(change.Differences, MostListed),
            .. change
                .Effects.Take(isDryRun ? int.MaxValue : MostListed)
                .Select(effect => $"{effect.Who}: {effect.What}"),
            .. change.Warnings.Select(warning => $"Warning: {warning}"),
            .. change.Objections.Select(objection =>
                $"{(isDryRun ? "Refused without --force" : "Forced")}: {objection}"
            ),
            change.State == InputChangeState.Previewed
                ? $"{change.Summary} For exactly this, use --confirm {change.Token} in place of --dry-run."
                : change.Summary,
        ];
        Array.ForEach(lines, call.Remark);
    }
}
