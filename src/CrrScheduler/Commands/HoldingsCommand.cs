using System.CommandLine;
using CrrScheduler.Operations.Core.Ledger;

namespace CrrScheduler.Commands;

internal sealed class HoldingsCommand : ICommand
{
    public Command Define()
    {
        var asOf = new Option<string>("--as-of")
        {
            Description = "The ledger as it stood when this day ended. Default: now.",
            HelpName = "date",
        };
        var holder = new Option<string>("--holder") { Description = "A participant's id, or ISO." };
        var source = new Option<string>("--source") { Description = "CRRs from here, and their reverses." };
        var sink = new Option<string>("--sink") { Description = "CRRs to here, and their reverses." };
        var period = new Option<string>("--period")
        {
            Description = "Such as 2028_S02 or 2028_M04. Default: all that have not ended.",
        };
        var tou = new Option<string>("--tou") { Description = "A time of use, such as on." };
        return new Command(
            "holdings",
            """
            Lists CRRs as of any date, each with the market, revision or migration that made it.

            Example: crr holdings --holder LSE_01 --period 2028_S02 --tou on --as-of 2027-12-31
            """
        )
        {
            asOf,
            holder,
            source,
            sink,
            period,
            tou,
            Output.FormatOption(),
        }.OnMarket<HoldingsRegister>(
            async (call, register) =>
                call.Print(
                    await register.TableAsync(
                        HoldingsFilter.Parse(
                            call.GetValue(asOf),
                            call.GetValue(holder),
                            call.GetValue(source),
                            call.GetValue(sink),
                            call.GetValue(period),
                            call.GetValue(tou)
                        )
                    )
                )
        );
    }
}
