using System.CommandLine;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Hosting;
using CrrScheduler.Market;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Simulation;
using YamlDotNet.Core;

namespace CrrScheduler.Commands;

internal sealed class RehearseCommand : ICommand
{
    private const int MostBids = 400_000;

    private readonly Option<string[]> _years = new("--year")
    {
        Description = "An annual process to run, such as 2027. Repeat it for more.",
    };
    private readonly Option<string[]> _months = new("--month")
    {
        Description = "A monthly process to run, such as 2027-03. Repeat it for more.",
    };
    private readonly Option<string> _model = new("--model")
    {
        Description = "A case whose grid and existing rights to use. Default: a generated grid.",
    };
    private readonly Option<string> _calendar = new("--calendar")
    {
        Description = "A calendar file. Default: California's.",
    };
    private readonly Option<int> _bids = new("--bids")
    {
        Description = "About how many bids each auction clearing gets.",
        DefaultValueFactory = _ => 200,
    };
    private readonly Option<int> _seed = new("--seed")
    {
        Description = "One seed always gives the same files.",
        DefaultValueFactory = _ => 1,
    };
    private readonly Option<string> _out = new("--out")
    {
        Description = "The folder for the cases, results, holdings and steps.",
        Required = true,
    };

    public Command Define()
    {
        var command = new Command(
            "rehearse",
            """
            Runs the real workflow with simulated participants, on a clock that skips ahead. Run again, it resumes.

            Example: crr rehearse --month 2027-03 --data rehearsal/data --out rehearsal/out
            """
        )
        {
            _years,
            _months,
            _model,
            _calendar,
            _bids,
            _seed,
            MarketCommands.DataOption("rehearsal"),
            _out,
        };
        command.SetAction(RunAsync);
        return command;
    }

    private async Task<int> RunAsync(ParseResult call, CancellationToken cancel)
    {
        var scenario = ScenarioOf(call);
        await using var database = await call.OpenDatabaseAsync(MarketMode.Simulated, scenario.Start, cancel);
        using var host = Nodes.Headless(database, worker: true);
        var rehearsal = host.Services.GetRequiredService<Rehearsal>();
        await rehearsal.SetUpAsync(scenario);
        await host.StartAsync(cancel);
        try
        {
            var stuck = await rehearsal.RunAsync(cancel);
            await rehearsal.ExportAsync(call.GetRequiredValue(_out));
            foreach (var step in stuck)
                call.Remark($"Stopped at {step.Title}: {step.Outcome}");
            call.Remark($"The simulated cases, results and holdings are in {call.GetRequiredValue(_out)}");
            return stuck.Count == 0 ? ExitCode.Success : ExitCode.Failed;
        }
        finally
        {
            await host.StopAsync(CancellationToken.None);
        }
    }

    private Scenario ScenarioOf(ParseResult call)
    {
        List<ProcessId> processes =
        [
            .. Named(_years, "a year such as 2027", annual: true),
            .. Named(_months, "a month such as 2027-03", annual: false),
        ];
        if (processes.Count == 0)
            throw new BadInputException("rehearse", "name what to run, with --year 2027 or --month 2027-03");
        if (call.GetValue(_bids) is < 0 or > MostBids)
            throw new BadInputException(_bids.Name, $"expected 0 to {MostBids}");

        var scenario = Scenario.Generated(processes, call.GetValue(_seed)) with { Bids = call.GetValue(_bids) };
        if (call.GetValue(_calendar) is { } calendar)
            scenario = scenario with { CalendarFile = InputFile.Open(calendar) };
        processes.ForEach(scenario.Calendar.Require);
        if (call.GetValue(_model) is not { } folder)
            return scenario;
        var basis = CaseFiles.Read(folder);
        var summary = ModelSummary.Of(basis.Model);
        BadInputException.ThrowIfAny(summary.Faults());
        call.Remark($"The model has {summary}.");
        return scenario with { Model = basis.Model, ExistingRights = basis.Fixed };

        IEnumerable<ProcessId> Named(Option<string[]> option, string expected, bool annual) =>
            (call.GetValue(option) ?? [])
                .Distinct()
                .Select(name =>
                    ProcessId.TryParse(name, out var id) && id.IsAnnual == annual
                        ? id
                        : throw new BadInputException(option.Name, $"expected {expected}, not '{name}'")
                );
    }
}
