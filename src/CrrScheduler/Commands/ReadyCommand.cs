using System.CommandLine;
using CrrScheduler.Clearing;
using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.Edges.Monitoring;
using CrrScheduler.Operations.Edges.Starting;

namespace CrrScheduler.Commands;

internal sealed class ReadyCommand : ICommand
{
    public Command Define() =>
        new Command(
            "ready",
            "Says what each coming process still lacks, and exits with 1 if anything is missing.".WithExample("ready")
        )
        {
            Output.FormatOption(),
        }.OnMarket(
            async (call, services) =>
            {
                var checks = await services.GetRequiredService<Readiness>().CheckAsync();
                call.Print(
                    Table.Of("process,check,state,detail", checks, each =>
                        [each.Step.Process, each.Requirement.Check, each.State, each.Finding.Detail]
                    )
                );
                if (await services.GetRequiredService<SkippedProcesses>().DescribeAsync() is { } skipped)
                    call.Remark(skipped);
                if (checks.Count == 0)
                    call.Remark("No process is under way, or begins within planAheadDays.");
                if (
                    checks
                        .Where(each => each.Finding.IsMissing)
                        .Select(each => each.Requirement.Check)
                        .Distinct()
                        .ToList()
                    is [_, ..] missing
                )
                    throw new ClearingFailedException($"Missing: {string.Join(", ", missing)}.");
            }
        );
}
