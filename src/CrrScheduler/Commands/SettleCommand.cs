using System.CommandLine;
using CrrScheduler.Files;
using CrrScheduler.Files.Holdings;
using CrrScheduler.Files.Prices;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Settlement;

namespace CrrScheduler.Commands;

internal sealed class SettleCommand : ICommand
{
    public Command Define()
    {
        var holdings = new Argument<string>("holdings") { Description = "The CRRs, in the columns of holdings.csv." };
        var prices = new Option<string[]>("--prices")
        {
            Description = "OASIS day-ahead prices (PRC_LMP), zipped or not.",
            HelpName = "FILE...",
            Required = true,
            AllowMultipleArgumentsPerToken = true,
        };
        var command = new Command(
            "settle",
            "Finds what each CRR pays over the hours that the price files cover."
                + "\n\nExample: crr settle holdings.csv --prices november.zip december.zip"
        )
        {
            holdings,
            prices,
            CalendarOption.Define(),
            Output.FormatOption(),
        };
        command.SetAction(call =>
        {
            var calendar = call.Calendar();
            var crrs = HoldingsFile
                .ReadFor(calendar, InputFile.Open(call.GetRequiredValue(holdings)))
                .Select(row => row.Value)
                .ToList();
            var months = DayAheadFile.Read(call.GetRequiredValue(prices).Select(InputFile.Open), calendar);
            var positions = crrs.ConvertAll(Position.Of);
            var payments = months.Select(each => new Payments(each.Prices, each.Covered)).ToList();
            BadInputException.ThrowIfAny(payments.SelectMany(month => month.Gaps(positions)));
            foreach (var (month, covered) in months.Where(month => month.Covered.Contains(false)))
                call.Remark(
                    $"The files cover only {covered.Count(each => each)} of the {covered.Length} hours of {month.Month}."
                );

            var paid = payments
                .SelectMany(month => crrs.Zip(month.Of(positions)))
                .GroupBy(each => each.First.Id, each => each.Second);
            call.Print(
                Table.Of("id,hours,amount", paid, crr =>
                    [crr.Key, crr.Sum(each => each.Hours), Cents.Round(crr.Sum(each => each.Amount))]
                )
            );
        });
        return command;
    }
}
