using System.CommandLine;
using CrrScheduler.Calendar;
using CrrScheduler.Files;
using CrrScheduler.Files.Load;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Load;
using NodaTime;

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
            var rules = new MarketRules();
            call.Print(new Table(["series", "period", "tou", "hours", "metric_mw"], [.. loads.SelectMany(Rows)]));

            IEnumerable<object?[]> Rows(HourlyLoad load)
            {
                foreach (var period in load.Runs.SelectMany(PeriodsOf).Distinct())
                {
                    var term = calendar.TermOf(period);
                    var metrics = calendar
                        .TimesOfUse.In(period.Year)
                        .ToDictionary(tou => tou, tou => LoadMetric.Of(load, calendar, term, tou, rules));
                    var given = metrics.Values.Sum(each => each.Hours);
                    var all = (int)(calendar.StartOf(term.End.PlusDays(1)) - calendar.StartOf(term.Start)).TotalHours;
                    if (given < all)
                        call.Remark(
                            $"{load.Series} has only {given} of the {all} hours of {period}; its metrics are of those."
                        );
                    foreach (var (tou, (hours, metric)) in metrics.Where(each => each.Value.Hours > 0))
                        yield return [load.Series, period.ToString(), tou, hours, metric];
                }
            }

            IEnumerable<MarketPeriod> PeriodsOf(LoadRun run)
            {
                var last = calendar.DateOf(run.Start + Duration.FromHours(run.Mw.Count - 1));
                for (var day = calendar.DateOf(run.Start); day <= last; )
                {
                    var period =
                        kind == PeriodKind.Month ? MarketPeriod.Month(day.Year, day.Month) : calendar.SeasonOf(day);
                    yield return period;
                    day = calendar.TermOf(period).End.PlusDays(1);
                }
            }
        });
        return command;
    }
}
