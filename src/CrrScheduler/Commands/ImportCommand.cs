using System.CommandLine;
using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.Edges.Import;

namespace CrrScheduler.Commands;

internal sealed class ImportCommand : ICommand
{
    public Command Define()
    {
        var folder = new Argument<string>("dir")
        {
            Description = "A folder as `crr export` writes it. Any part may be left out.",
        };
        var dryRun = new Option<bool>("--dry-run")
        {
            Description = "Checks everything against the market, and changes nothing.",
        };
        var force = InputChanges.ForceOption();
        return new Command(
            "import",
            "Loads a network model, participants, load, holdings, prices and collateral, all or nothing.\n\nExample: crr import market/ --dry-run"
        )
        {
            folder,
            dryRun,
            force,
            Output.FormatOption(),
        }.OnMarket<MarketImport>(
            async (call, import) =>
            {
                import.Force = call.GetValue(force);
                var report = await import.RunAsync(
                    call.GetRequiredValue(folder),
                    call.GetValue(dryRun),
                    MarketCommands.Actor
                );
                call.Print(Table.Of("part,count", report.Counts, each => [each.Part, each.Count]));
                foreach (var remark in report.Remarks)
                    call.Remark(remark);
            }
        );
    }
}

internal sealed class ExportCommand : ICommand
{
    public Command Define()
    {
        var folder = new Argument<string>("dir") { Description = "A new or empty folder." };
        var withoutPrices = new Option<bool>("--without-prices")
        {
            Description = "Leaves out the day-ahead prices, which for a large grid are gigabytes.",
        };
        return new Command(
            "export",
            "Writes the market as a folder that `crr import` reads.\n\nExample: crr export market/"
        )
        {
            folder,
            withoutPrices,
            Output.FormatOption(),
        }.OnMarket<MarketExport>(
            async (call, export) =>
                call.Print(
                    Table.Of(
                        "file,bytes",
                        await export.WriteAsync(
                            call.GetRequiredValue(folder),
                            MarketCommands.Actor,
                            !call.GetValue(withoutPrices)
                        ),
                        file => [file.Name, file.Bytes]
                    )
                )
        );
    }
}
