using System.CommandLine;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Releases;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Markets.Reissuing;

namespace CrrScheduler.Commands;

internal sealed class ModelsCommand : ICommand
{
    private const string DiffExample = "\n\nExample: crr models diff 2027-03/fnm-v1 2027-03/fnm-v2";

    public Command Define() =>
        new Command("models", $"Lists, compares and reissues network models.{DiffExample}")
        {
            List(),
            Diff(),
            Reissue(),
        };

    private static Command List() =>
        new Command("list", "Lists every base model and release.\n\nExample: crr models list")
        {
            Output.FormatOption(),
        }.OnMarket(
            async (call, services) =>
            {
                var calendar = await services.GetRequiredService<MarketInputs>().CalendarAsync();
                call.Print(
                    Table.Of(
                        "model,since,title",
                        await services.GetRequiredService<ModelVersions>().AllAsync(),
                        version => [version.Name, calendar.MarketTime(version.At), version.Title]
                    )
                );
            }
        );

    private static Command Diff()
    {
        var before = new Argument<string>("before")
        {
            Description = "Such as base, base@1, 2027-03/fnm-v2 or 2027-03/fnm-v2@1.",
        };
        var after = new Argument<string>("after");
        return new Command("diff", $"Prints what differs between two models.{DiffExample}")
        {
            before,
            after,
            Output.FormatOption(),
        }.OnMarket<ModelVersions>(
            async (call, versions) =>
                call.Print(
                    ModelDifference.TableOf(
                        await versions.CompareAsync(call.GetRequiredValue(before), call.GetRequiredValue(after))
                    )
                )
        );
    }

    private static Command Reissue()
    {
        var process = MarketCommands.ProcessArgument();
        var version = new Argument<string>("version") { Description = "Such as fnm-v2." };
        var add = new Option<string[]>("--add-outage")
        {
            Description = "A planned outage to apply, whatever its length.",
        };
        var remove = new Option<string[]>("--remove-outage") { Description = "A planned outage to leave out." };
        return new Command(
            "reissue",
            "Releases a version again, from the inputs in force now. Unpublished results on it are cleared again."
                + "\n\nExample: crr models reissue 2027-03 fnm-v2 --reason \"A rating was wrong\""
        )
        {
            process,
            version,
            add,
            remove,
            MarketCommands.ReasonOption(),
        }.OnMarket<ModelReissues>(
            async (call, reissues) =>
            {
                var changes = new OutageChanges(call.GetValue(add) ?? [], call.GetValue(remove) ?? []);
                var revision = await reissues.ReissueAsync(
                    call.GetValue(process),
                    call.GetRequiredValue(version),
                    changes,
                    call.Decision()
                );
                call.Remark($"Revision {revision} is released.");
            }
        );
    }
}
