using System.CommandLine;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Edges.Desk;

namespace CrrScheduler.Commands;

internal sealed class CancelCommand : ICommand
{
    public Command Define()
    {
        var market = MarketCommands.MarketArgument();
        var confirm = SchedulePrinting.ConfirmOption();
        var reason = new Option<string>("--reason") { Description = "Why. Everyone is told." };
        return new Command(
            "cancel",
            "Previews skipping or cancelling an unpublished market; with --confirm, does so for good.".WithExample(
                "cancel AUC_MN_2027_M03"
            )
        )
        {
            market,
            confirm,
            reason,
        }.OnMarket<MarketCancellations>(
            async (call, cancellations) =>
            {
                var name = call.GetRequiredValue(market);
                if (call.GetValue(confirm) is { } token)
                {
                    var outcome = await cancellations.CancelAsync(
                        name,
                        token,
                        new Decision(MarketCommands.Actor, call.GetValue(reason) ?? "")
                    );
                    call.Remark(outcome.Say("It is done, and participants are told."));
                    return;
                }

                var preview = await cancellations.PreviewAsync(name);
                foreach (var effect in preview.Effects)
                    call.InvocationConfiguration.Output.WriteLine(effect);
                call.Remark(
                    preview.Phase switch
                    {
                        MarketPhase.Cancelled => "It is cancelled already.",
                        MarketPhase.Published =>
                            $"Its results are published. To take its awards back: crr study annul {name} --reason \"...\"",
                        _ => $"Nothing has changed. To do this, add: --confirm {preview.Token} --reason \"...\"",
                    }
                );
            }
        );
    }
}
