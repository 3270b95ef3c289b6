using System.CommandLine;
using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Markets.Clearings;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Commands;

internal sealed class StepsCommand : ICommand
{
    public Command Define() =>
        new Command("steps", "Shows and steers a market's steps.\n\nExample: crr steps list 2027-03")
        {
            List(),
            Change("hold", "Keeps a step from running.", control => control.HoldAsync),
            Change("release", "Lets a held step run again.", control => control.ReleaseAsync),
            Change(
                "go-ahead",
                "Accepts a shortened window or an unusual migration, or goes on without a missing filing or input.",
                control => control.GoAheadAsync
            ),
            Change("rerun", "Runs a failed step again.", control => control.RerunAsync),
            Case(),
            Tasks(),
            Tick(),
        };

    private static Command Tasks() =>
        CommandLine
            .Subcommand(
                "steps",
                "tasks",
                "Lists the desk's own tasks that are still to be ticked off.",
                "--format csv",
                Output.FormatOption()
            )
            .OnMarket(
                async (call, services) =>
                {
                    var calendar = await services.GetRequiredService<MarketInputs>().CalendarAsync();
                    call.Print(
                        Table.Of(
                            "step,due,role,task,waits_for",
                            await services.GetRequiredService<TaskDesk>().OpenAsync(),
                            task =>
                                [
                                    task.Step,
                                    calendar.MarketTime(task.Due),
                                    task.Role,
                                    task.Text,
                                    string.Join("; ", task.WaitsFor),
                                ]
                        )
                    );
                }
            );

    private static Command Tick()
    {
        var step = new Argument<string>("step") { Description = "As `crr steps tasks` shows it." };
        var note = new Option<string>("--note")
        {
            Description = "What you did or checked, for the audit log.",
            Required = true,
        };
        return CommandLine
            .Subcommand(
                "steps",
                "tick",
                "Ticks one of the desk's own tasks off.",
                "2027-03/model-sign-off --note \"Checked against the outage list\"",
                step,
                note
            )
            .OnMarket<TaskDesk>(
                async (call, tasks) =>
                    call.Remark(
                        await tasks.TickAsync(
                            call.GetRequiredValue(step),
                            MarketCommands.Actor,
                            role: null,
                            call.GetValue(note)
                        )
                    )
            );
    }

    private static Command Case()
    {
        var step = new Argument<string>("step") { Description = "One clearing, as `crr steps list` shows it." };
        var output = new Option<string>("--out")
        {
            Description = "The folder to write.",
            HelpName = "CASE",
            Required = true,
        };
        return CommandLine
            .Subcommand(
                "steps",
                "case",
                "Writes the case that a clearing froze, whether or not it cleared.",
                "2027-03/auction-run/2027_M03-on --out case",
                step,
                output
            )
            .OnMarket<ClearingAttempts>(
                async (call, attempts) =>
                    (await attempts.CaseAsync(call.GetRequiredValue(step))).WriteTo(call.GetRequiredValue(output))
            );
    }

    private static Command List()
    {
        var process = MarketCommands.ProcessArgument();
        return new Command("list", "Lists a process's steps.\n\nExample: crr steps list 2027-03")
        {
            process,
            Output.FormatOption(),
        }.OnMarket(
            async (call, services) =>
            {
                var id = call.GetValue(process);
                var zone = (await services.GetRequiredService<MarketInputs>().CalendarAsync()).Zone;
                var steps = await services
                    .GetRequiredService<CrrDb>()
                    .Set<Step>()
                    .Where(step => step.Process == id)
                    .OrderBy(step => step.DueAt)
                    .ThenBy(step => step.Id)
                    .ToListAsync();
                call.Print(
                    Table.Of("step,due,state,attempts,outcome", steps, step =>
                        [step.Id, step.DueAt.InZone(zone).ToOffsetDateTime(), step.State, step.Attempts, step.Outcome]
                    )
                );
            }
        );
    }

    private static Command Change(string name, string does, Func<StepControl, Func<string, Decision, Task>> action)
    {
        var step = new Argument<string>("step") { Description = "As `crr steps list` shows it." };
        return new Command(
            name,
            $"{does}\n\nExample: crr steps {name} 2027-03/fnm-v2 --reason \"Outage list under review\""
        )
        {
            step,
            MarketCommands.ReasonOption(),
        }.OnMarket<StepControl>((call, control) => action(control)(call.GetRequiredValue(step), call.Decision()));
    }
}
