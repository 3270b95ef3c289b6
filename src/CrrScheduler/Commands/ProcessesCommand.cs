using System.CommandLine;
using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Edges.Starting;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Commands;

internal sealed class ProcessesCommand : ICommand
{
    public Command Define() =>
        new(
            "processes",
            "Lists the processes, and takes on one that a new market skipped.".WithExample("processes list")
        )
        {
            List(),
            TakeOn(),
        };

    private static Command List() =>
        CommandLine
            .Subcommand(
                "processes",
                "list",
                "Lists the processes that are skipped, planned or under way.",
                "",
                Output.FormatOption()
            )
            .OnMarket<ProcessList>(
                async (call, processes) =>
                    call.Print(
                        Table.Of("process,state,next_step", await processes.AllAsync(), each =>
                            [each.Process, each.State, each.Next?.Name]
                        )
                    )
            );

    private static Command TakeOn()
    {
        var process = MarketCommands.ProcessArgument();
        var pace = new Option<int?>("--pace")
        {
            Description =
                "For a trial: runs the whole process at once, with this many minutes for each window and each review.",
            HelpName = "minutes",
        };
        var dryRun = new Option<bool>("--dry-run") { Description = "Prints the schedule, and changes nothing." };
        var reason = MarketCommands.ReasonOption();
        reason.Required = false;
        return CommandLine
            .Subcommand(
                "processes",
                "take-on",
                "Plans a skipped process. Missed steps run at once, and later ones keep their dates where they can.",
                "2027-02 --reason \"We start with February\"",
                process,
                pace,
                dryRun,
                reason,
                Output.FormatOption()
            )
            .OnMarket(
                async (call, services) =>
                {
                    var late = services.GetRequiredService<LateProcesses>();
                    var calendar = await services.GetRequiredService<MarketInputs>().CalendarAsync();
                    var plan = call.GetValue(dryRun)
                        ? await late.PreviewAsync(call.GetValue(process), call.GetValue(pace))
                        : await late.TakeOnAsync(
                            call.GetValue(process),
                            call.GetValue(pace),
                            new Decision(MarketCommands.Actor, call.GetValue(reason) ?? "")
                        );
                    call.Print(
                        Table.Of("step,start,end", plan.Steps, step =>
                            [
                                step.Name,
                                calendar.MarketTime(step.Due.Start),
                                calendar.MarketTime(step.Due.Closes ?? step.Due.Start),
                            ]
                        )
                    );
                    foreach (var shift in plan.Others)
                        call.Remark($"{shift.Title} moves to {calendar.Format(shift.To)}.");
                    foreach (var warning in plan.Warnings)
                        call.Remark(warning);
                    if (call.GetValue(dryRun))
                        call.Remark("Dry run: nothing was changed.");
                }
            );
    }
}
