using System.CommandLine;
using System.Text;
using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Operations.Core.Inputs;

namespace CrrScheduler.Commands;

internal sealed class InputsCommand : ICommand
{
    public Command Define() =>
        new Command("inputs", "Sets what a market runs on.\n\nExample: crr inputs set outages outages.csv")
        {
            new Command(
                "set",
                "Puts a new version in force. Earlier ones are kept.\n\nExample: crr inputs set outages outages.csv"
            )
            {
                CalendarInput.Define(),
                Set(
                    "rules",
                    "rules.json",
                    "The market's numbers. The file need only name those that change.",
                    async (_, inputs, path) =>
                        await inputs.SetRulesAsync(
                            SettingsFile.Read(InputFile.Open(path), await inputs.RulesAsync()),
                            MarketCommands.Actor
                        )
                ),
                Set(
                    "settings",
                    "settings.json",
                    "How the workflow is run. The file need only name what changes.",
                    async (_, inputs, path) =>
                        await inputs.SetSettingsAsync(
                            SettingsFile.Read(InputFile.Open(path), await inputs.SettingsAsync()),
                            MarketCommands.Actor
                        )
                ),
                Set(
                    "network-model",
                    "model/",
                    "The base model: a folder with a network, its locations and its limits.",
                    async (call, inputs, path) =>
                        call.Remark(
                            $"The model has {await inputs.LoadModelAsync(ModelFiles.Read(path), MarketCommands.Actor)}."
                        )
                ),
                Set("outages", "outages.csv", "The whole list of planned outages.", (_, inputs, path) =>
                    inputs.SetOutagesAsync(InputFile.Open(path), MarketCommands.Actor)
                ),
            },
            new Command("show", "Prints what is in force.\n\nExample: crr inputs show rules")
            {
                Show("rules", inputs => inputs.RulesAsync()),
                Show("settings", inputs => inputs.SettingsAsync()),
            },
        };

    private static Command Set(
        string name,
        string sample,
        string what,
        Func<ParseResult, MarketInputs, string, Task> set
    )
    {
        var path = new Argument<string>("path");
        return new Command(name, $"{what}\n\nExample: crr inputs set {name} {sample}") { path }.OnMarket<MarketInputs>(
            (call, inputs) => set(call, inputs, call.GetRequiredValue(path))
        );
    }

    private static Command Show<T>(string name, Func<MarketInputs, Task<T>> read) =>
        new Command(name, $"Prints the {name} as JSON.\n\nExample: crr inputs show {name}").OnMarket<MarketInputs>(
            async (call, inputs) =>
                call.InvocationConfiguration.Output.WriteLine(
                    Encoding.UTF8.GetString(SettingsFile.Write(name, await read(inputs)).Content.Span)
                )
        );
}
