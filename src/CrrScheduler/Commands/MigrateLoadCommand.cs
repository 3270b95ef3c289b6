using System.CommandLine;
using CrrScheduler.Files;
using CrrScheduler.Files.Holdings;
using CrrScheduler.Files.LoadMigration;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Operations.AfterMarket.LoadMigration;
using CrrScheduler.Operations.Core.Inputs;
using NodaTime.Text;

namespace CrrScheduler.Commands;

internal sealed class MigrateLoadCommand : ICommand
{
    public Command Define()
    {
        var folder = new Argument<string>("dir")
        {
            Description = "A folder with holdings.csv, udcs.csv, transfers.csv, customers.csv and rates.csv.",
        };
        var effective = new Option<string>("--effective")
        {
            Description = "The first day of the new CRRs.",
            Required = true,
        };
        var rulesFile = new Option<string>("--rules")
        {
            Description = "Rules in JSON, for other customer classes.",
            HelpName = "FILE",
        };
        var explain = new Option<bool>("--explain")
        {
            Description = "Prints the arithmetic from customers to shares instead.",
        };
        var command = new Command(
            "migrate-load",
            "Works out the CRRs that follow load from one LSE to another."
                + "\n\nExample: crr migrate-load may/ --effective 2027-05-01"
        )
        {
            folder,
            effective,
            explain,
            rulesFile,
            CalendarOption.Define(),
            Output.FormatOption(),
        };
        command.SetAction(call =>
        {
            var text = call.GetRequiredValue(effective);
            if (!LocalDatePattern.Iso.Parse(text).TryGetValue(default, out var day) || day.Year is < 1000 or > 2999)
                throw new BadInputException(effective.Name, $"'{text}' is not a date such as 2027-05-01");
            var rules = call.GetValue(rulesFile) is { } path
                ? SettingsFile.Read(InputFile.Open(path), MarketRules.Default)
                : MarketRules.Default;
            BadInputException.ThrowIfAny(rules.Faults());

            var read = MigrationFolder.Read(call.GetRequiredValue(folder), day, call.Calendar(), rules.Migration);
            foreach (var remark in read.Counted.Remarks)
                call.Remark(remark.ToString());
            List<Crr> issued =
            [
                .. read.Migration.Moves(read.Losses()).SelectMany(move => new[] { move.Gained, move.Lost }),
            ];
            call.Print(
                call.GetValue(explain)
                    ? MigrationTables.Load(read.Losses())
                    : HoldingsFile.TableFor(
                        read.Migration.Calendar,
                        issued,
                        withHub: issued.Exists(crr => crr.Hub is not null)
                    )
            );
        });
        return command;
    }
}
