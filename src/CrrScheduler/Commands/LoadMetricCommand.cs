using System.CommandLine;
using CrrScheduler.Calendar;
using CrrScheduler.Files;
using CrrScheduler.Files.Load;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Load;

namespace CrrScheduler.Commands;

internal sealed class LoadMetricCommand : ICommand
{
    public Command Define()
    {
        var files = new Argument<string[]>("files")
        {
            Description = "Hourly load, as CSV or xlsx: date, hour ending, and a column of MW for each series.",
            Arity = ArgumentArity.OneOrMore,
        };
        var by = new Option<string>("--by")
        {
            Description = "The periods to measure.",
            DefaultValueFactory = _ => "season",
        }.AcceptOnlyFromAmong("season", "month");
        var command = new Command(
            "load-metric",
            "Finds the peak load on which eligibility rests, by period and time of use."
                + "\n\nExample: crr load-metric load.csv --by month"
        )
        {
            files,
            by,
            CalendarOption.Define(),
            Output.FormatOption(),
        };
        command.SetAction(call =>
        {
            var calendar = call.Calendar();
            var loads = LoadFile.Read(call.GetRequiredValue(files).Select(InputFile.Open), calendar);
            var kind = call.GetValue(by) == "month" ? PeriodKind.Month : PeriodKind.Season;
            call.Print(new Table(["series", "period", "tou", "hours", "metric_mw"], [.. loads.SelectMany(Rows)]));

            IEnumerable<object?[]> Rows(HourlyLoad load)
            {
                var periods = load.Hours()
                    .Select(hour => calendar.DateOf(hour.Start))
                    .CountBy(day =>
                        kind == PeriodKind.Month ? MarketPeriod.Month(day.Year, day.Month) : calendar.SeasonOf(day)
                    );
                foreach (var (period, given) in periods)
                {
                    var term = calendar.TermOf(period);
                    if (calendar.HoursOf(term).Count() is var all && given < all)
                        call.Remark(
                            $"{load.Series} has only {given} of the {all} hours of {period}; its metrics are of those."
                        );
                    foreach (var tou in Enum.GetValues<TimeOfUse>())
                    {
                        if (
                            LoadMetric.Of(load, calendar, term, tou, new MarketRules()) is
                            (> 0 and var hours, var metric)
                        )
                            yield return [load.Series, period.ToString(), tou, hours, metric];
                    }
                }
            }
        });
        return command;
    }
}
