using System.CommandLine;
using CrrScheduler.Files;
using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.Markets.Prices;

namespace CrrScheduler.Commands;

internal sealed class PricesCommand : ICommand
{
    public Command Define() =>
        new("prices", "Loads and publishes prices in OASIS's layouts.\n\nExample: crr prices add prc-lmp.zip")
        {
            Add(),
            List(),
            Import(),
            Export(),
            Options(),
        };

    private static Command Add()
    {
        var files = Files("OASIS day-ahead prices (PRC_LMP), zipped or not.");
        var correction = new Option<string>("--correct")
        {
            Description = "Replaces stored prices that differ, for this reason.",
            HelpName = "reason",
        };
        return new Command("add", "Stores hourly day-ahead congestion prices.\n\nExample: crr prices add prc-lmp.zip")
        {
            files,
            correction,
            Output.FormatOption(),
        }.OnMarket<DayAheadPrices>(
            async (call, prices) =>
            {
                var given = call.GetRequiredValue(files).Select(InputFile.Open);
                var months = await prices.AddAsync(given, MarketCommands.Actor, call.GetValue(correction));
                call.Print(
                    Table.Of("month,locations,added,corrected", months, month =>
                        [month.Month, month.Locations, month.Added, month.Corrected]
                    )
                );
            }
        );
    }

    private static Command List() =>
        new Command("list", "Shows which months have day-ahead prices.\n\nExample: crr prices list")
        {
            Output.FormatOption(),
        }.OnMarket<DayAheadPrices>(
            async (call, prices) =>
                call.Print(
                    Table.Of("month,locations,complete", await prices.CoverageAsync(), month =>
                        [month.Month, month.Locations, month.Complete]
                    )
                )
        );

    private static Command Import()
    {
        var files = Files("OASIS auction prices (CRR_CLEARING), zipped or not.");
        return new Command(
            "import",
            "Stores earlier auctions' prices, for credit.\n\nExample: crr prices import crr-clearing.zip"
        )
        {
            files,
            Output.FormatOption(),
        }.OnMarket<AuctionPrices>(
            async (call, prices) =>
                call.Print(
                    Table.Of(
                        "market,start,end,tou,locations",
                        await prices.ImportAsync(
                            call.GetRequiredValue(files).Select(InputFile.Open),
                            MarketCommands.Actor
                        ),
                        each => [each.Market, each.Term.Start, each.Term.End, each.Tou, each.Prices.Count]
                    )
                )
        );
    }

    private static Command Export()
    {
        var market = MarketCommands.MarketArgument();
        var format = Output.FormatOption();
        format.DefaultValueFactory = _ => "csv";
        return new Command(
            "export",
            "Prints an auction's prices as CRR_CLEARING.\n\nExample: crr prices export AUC_MN_2027_M03"
        )
        {
            market,
            format,
        }.OnMarket<AuctionPrices>(
            async (call, prices) => call.Print(await prices.ReportAsync(call.GetRequiredValue(market)))
        );
    }

    private static Command Options()
    {
        var market = MarketCommands.MarketArgument();
        return new Command(
            "options",
            "Lists what an auction's options cleared at.\n\nExample: crr prices options AUC_MN_2027_M03"
        )
        {
            market,
            Output.FormatOption(),
        }.OnMarket<OptionPrices>(
            async (call, prices) =>
                call.Print(OptionPrices.TableOf(await prices.OfAsync(call.GetRequiredValue(market))))
        );
    }

    private static Argument<string[]> Files(string what) =>
        new("files") { Description = what, Arity = ArgumentArity.OneOrMore };
}
