using System.CommandLine;
using CrrScheduler.Files;
using CrrScheduler.Files.Load;
using CrrScheduler.Market;

namespace CrrScheduler.Commands;

internal sealed class FactorsCommand : ICommand
{
    public Command Define()
    {
        var aggregates = new Argument<string>("apnodes")
        {
            Description = "A model's apnodes.csv. It needs no factor column.",
        };
        var load = History("--load", "LAPs and sub-LAPs");
        var generation = History("--generation", "hubs");
        var command = new Command(
            "factors",
            "Derives LAP and hub factors from past load and generation."
                + "\n\nExample: crr factors members.csv --load load.csv --generation output.csv --format csv > apnodes.csv"
        )
        {
            aggregates,
            load,
            generation,
            CalendarOption.Define(),
            Output.FormatOption(),
        };
        command.SetAction(call =>
        {
            var calendar = call.Calendar();
            var faults = new List<Fault>();
            var histories = new[] { load, generation }
                .Select(option =>
                    faults.Gather(() => LoadFile.Read((call.GetValue(option) ?? []).Select(InputFile.Open), calendar))
                )
                .ToList();
            BadInputException.ThrowIfAny(faults);
            if (histories.TrueForAll(history => history!.Count == 0))
                throw new BadInputException("factors", $"give {load.Name}, {generation.Name} or both");
            call.Print(
                FactorFile.Derive(InputFile.Open(call.GetRequiredValue(aggregates)), histories[0]!, histories[1]!)
            );
        });
        return command;
    }

    private static Option<string[]> History(string name, string whose) =>
        new(name)
        {
            Description = $"Hourly MW with a column for each node, for the factors of {whose}.",
            HelpName = "FILE",
            AllowMultipleArgumentsPerToken = true,
        };
}
