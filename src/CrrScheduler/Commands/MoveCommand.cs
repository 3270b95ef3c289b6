using System.CommandLine;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Edges.Scheduling;

namespace CrrScheduler.Commands;

internal sealed class MoveCommand : ICommand
{
    public Command Define()
    {
        var step = new Argument<string>("step") { Description = "A calendar step, such as 2027-03/tier-1-window." };
        var to = new Option<string>("--to")
        {
            Description = "When it is due or opens, in market time. A window keeps its length.",
        };
        var closes = new Option<string>("--closes") { Description = "When the window closes: extends or reopens it." };
        var confirm = SchedulePrinting.ConfirmOption();
        var reason = MarketCommands.ReasonOption();
        reason.Required = false;
        var published = new Option<string>("--published-reason")
        {
            Description = "Why, for the notice that everyone gets.",
            HelpName = "text",
        };
        return new Command(
            "move",
            "Previews moving a step, or extending or reopening a window; with --confirm, makes the change."
                + "\n\nExample: crr move 2027-03/tier-1-window --closes \"2027-02-11 17:00\""
        )
        {
            step,
            to,
            closes,
            confirm,
            reason,
            published,
            Output.FormatOption(),
        }.OnMarket(
            async (call, services) =>
            {
                var rescheduler = services.GetRequiredService<Rescheduler>();
                var move = new Move(call.GetRequiredValue(step), call.GetValue(to), call.GetValue(closes));
                var token = call.GetValue(confirm);
                var change = token is null
                    ? await rescheduler.PreviewAsync(move)
                    : await rescheduler.MoveAsync(
                        move,
                        token,
                        new Decision(MarketCommands.Actor, call.GetValue(reason) ?? "")
                        {
                            Announcement = call.GetValue(published),
                        }
                    );
                call.Print(change, await services.GetRequiredService<MarketInputs>().CalendarAsync());
                call.Remark(
                    token is null
                        ? $"Nothing has moved. To make this change, add: --confirm {change.Token} --reason \"...\""
                        : "Moved, and participants are told."
                );
            }
        );
    }
}
