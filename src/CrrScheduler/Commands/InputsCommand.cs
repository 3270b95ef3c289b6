using System.CommandLine;
using System.Text;
using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Edges.Inputs;

namespace CrrScheduler.Commands;

internal sealed class InputsCommand : ICommand
{
    public Command Define() =>
        new Command(
            "inputs",
            "Sets what a market runs on, and goes back to earlier versions.".WithExample(
                "inputs set outages outages.csv --dry-run"
            )
        )
        {
            new Command(
                "set",
                "Puts a new version in force. Earlier ones are kept.".WithExample("inputs set outages outages.csv")
            )
            {
                CalendarInput.Define(),
                Set(InputKind.Rules, "rules.json", "The market's numbers. The file need only name those that change."),
                Set(
                    InputKind.Settings,
                    "settings.json",
                    "How the workflow is run. The file need only name what changes."
                ),
                Set(
                    InputKind.NetworkModel,
                    "model/",
                    "The base model: a folder with a network, its locations and its limits."
                ),
                Set(InputKind.Outages, "outages.csv", "The whole list of planned outages."),
                Set(
                    InputKind.Participants,
                    "participants.csv",
                    "Adds or changes the participants that the file lists."
                ),
                Set(InputKind.Holdings, "holdings.csv", "The whole list of imported CRRs and existing rights."),
            },
            new Command("show", "Prints what is in force.".WithExample("inputs show rules"))
            {
                Show("rules", inputs => inputs.RulesAsync()),
                Show("settings", inputs => inputs.SettingsAsync()),
            },
            new Command(
                "explain",
                "Lists each setting with its default, unit and meaning.".WithExample("inputs explain rules")
            )
            {
                Explain("rules", async inputs =>
                    ExplainedSetting.AllOf(await inputs.RulesAsync(), MarketRules.Default)
                ),
                Explain("settings", async inputs =>
                    ExplainedSetting.AllOf(await inputs.SettingsAsync(), await inputs.DefaultSettingsAsync())
                ),
            },
            Versions(),
            Diff(),
            Get(),
            Restore(),
        };

    private static Command Set(InputKind kind, string sample, string what)
    {
        var path = new Argument<string>("path");
        return CommandLine
            .Subcommand("inputs set", Table.Text(kind), what, sample, path)
            .Changing(
                (call, services, request) =>
                    services
                        .GetRequiredService<InputDesk>()
                        .SetAsync(kind, Open(call, kind, call.GetRequiredValue(path)), request)
            );
    }

    private static IReadOnlyList<InputFile> Open(ParseResult call, InputKind kind, string path)
    {
        if (kind != InputKind.NetworkModel)
            return [InputFile.Open(path)];

        // A folder may name a network that lies outside it.
        var model = ModelFiles.Read(path);
        call.Remark($"The model has {ModelSummary.Of(model)}.");
        return ModelFiles.Write(model).Files;
    }

    private static Command Show<T>(string name, Func<MarketInputs, Task<T>> read) =>
        new Command(name, $"Prints the {name} as JSON.".WithExample($"inputs show {name}")).OnMarket<MarketInputs>(
            async (call, inputs) =>
                call.InvocationConfiguration.Output.WriteLine(
                    Encoding.UTF8.GetString(SettingsFile.Write(name, await read(inputs)).Content.Span)
                )
        );

    private static Command Explain(string name, Func<MarketInputs, Task<List<ExplainedSetting>>> read) =>
        CommandLine
            .Subcommand("inputs explain", name, $"Explains the {name}.", "", Output.FormatOption())
            .OnMarket<MarketInputs>(
                async (call, inputs) =>
                    call.Print(
                        Table.Of("setting,value,default,unit,help", await read(inputs), each =>
                            [each.Setting, each.Value, each.Default, each.Unit, each.Help]
                        )
                    )
            );

    private static Argument<string> InputArgument() =>
        new("input")
        {
            Description = $"One of {string.Join(", ", Enum.GetValues<InputKind>().Select(kind => Table.Text(kind)))}.",
        };

    private static Command Versions()
    {
        var input = InputArgument();
        input.Arity = ArgumentArity.ZeroOrOne;
        return CommandLine
            .Subcommand(
                "inputs",
                "versions",
                "Lists an input's versions, or the one in force of each.",
                "rules",
                input,
                Output.FormatOption()
            )
            .OnMarket(
                async (call, services) =>
                {
                    var versions = services.GetRequiredService<InputVersions>();
                    var calendar = await services.GetRequiredService<MarketInputs>().CalendarAsync();
                    var listed = call.GetValue(input) is { } name
                        ? await versions.ListAsync(InputKinds.Parse(name))
                        : await versions.InForceAsync();
                    call.Print(
                        Table.Of("input,version,in_force,set_at,set_by,reason", listed, each =>
                            [
                                each.Input,
                                each.Number,
                                each.InForce,
                                each.SetAt is { } at ? calendar.MarketTime(at) : null,
                                each.SetBy,
                                each.Reason,
                            ]
                        )
                    );
                }
            );
    }

    private static Command Diff()
    {
        var input = InputArgument();
        var number = new Argument<int>("version");
        var since = new Option<int?>("--since")
        {
            Description = "The version to compare with. Default: the one before.",
            HelpName = "version",
        };
        return CommandLine
            .Subcommand(
                "inputs",
                "diff",
                "Prints the old and new values of a version.",
                "rules 2",
                input,
                number,
                since,
                Output.FormatOption()
            )
            .OnMarket<InputVersions>(
                async (call, versions) =>
                {
                    var version = await versions.GetAsync(
                        InputKinds.Parse(call.GetValue(input)),
                        call.GetValue(number)
                    );
                    call.Print(InputDifference.TableOf(await versions.DifferencesAsync(version, call.GetValue(since))));
                }
            );
    }

    private static Command Get()
    {
        var input = InputArgument();
        var number = new Argument<int?>("version")
        {
            Description = "Default: the one in force.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var folder = new Option<string>("--out")
        {
            Description = "The folder to write to.",
            HelpName = "dir",
            Required = true,
        };
        return CommandLine
            .Subcommand(
                "inputs",
                "get",
                "Writes a version's files, to edit and set again.",
                "holdings --out edit/",
                input,
                number,
                folder
            )
            .OnMarket<InputVersions>(
                async (call, versions) =>
                {
                    var version = await versions.GetAsync(
                        InputKinds.Parse(call.GetValue(input)),
                        call.GetValue(number)
                    );
                    var content = await versions.FilesAsync(version);
                    content.WriteTo(call.GetRequiredValue(folder));
                    call.Remark(
                        $"Version {version.Number}: {string.Join(", ", content.Files.Select(file => file.Name))}"
                    );
                }
            );
    }

    private static Command Restore()
    {
        var input = InputArgument();
        var number = new Argument<int>("version") { Description = "0 is what a new market starts with." };
        return CommandLine
            .Subcommand(
                "inputs",
                "restore",
                "Goes back to a version, as a new one.",
                "outages 3 --reason \"The wrong file\"",
                input,
                number
            )
            .Changing(
                (call, services, request) =>
                    services
                        .GetRequiredService<InputDesk>()
                        .RestoreAsync(InputKinds.Parse(call.GetValue(input)), call.GetValue(number), request)
            );
    }
}
