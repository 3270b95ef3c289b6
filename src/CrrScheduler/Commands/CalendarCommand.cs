using System.CommandLine;
using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Workflow;
using YamlDotNet.Core;

namespace CrrScheduler.Commands;

internal sealed class CalendarCommand : ICommand
{
    public Command Define() =>
        new("calendar", "Shows the market's hours and dates.\n\nExample: crr calendar plan 2027-03")
        {
            Hours(),
            Plan(),
            Schema(),
        };

    private static Command Hours()
    {
        var year = new Argument<string>("year") { Description = "A year, such as 2027." };
        var command = new Command(
            "hours",
            "Counts the hours of each time of use by month, season and year.\n\nExample: crr calendar hours 2027"
        )
        {
            year,
            CalendarOption.Define(),
            Output.FormatOption(),
        };
        command.SetAction(call =>
        {
            var text = call.GetRequiredValue(year);
            if (!ProcessId.TryParse(text, out var process) || !process.IsAnnual)
                throw new BadInputException(year.Name, $"'{text}' is not a year such as 2027");
            call.Print(HoursTable(call.Calendar(), process.Year));
        });
        return command;
    }

    private static Table HoursTable(MarketCalendar calendar, int year)
    {
        var periods = Enumerable
            .Range(1, 12)
            .Select(month => MarketPeriod.Month(year, month))
            .Concat(calendar.SeasonsOf(year))
            .Select(period => (Name: period.ToString(), Term: calendar.TermOf(period)))
            .Append((Name: $"{year}", Term: Term.OfYear(year)));
        var tous = calendar.TimesOfUse.In(year);
        return new Table(
            ["period", .. tous.Select(tou => $"{tou.Name()}_peak_hours")],
            periods.Select(
                object?[] (period) => [period.Name, .. tous.Select(object? (tou) => calendar.Hours(period.Term, tou))]
            )
        );
    }

    private static Command Schema()
    {
        var command = new Command(
            "schema",
            "Prints the JSON Schema of the calendar file, for editors.\n\nExample: crr calendar schema"
        );
        command.SetAction(call => call.InvocationConfiguration.Output.Write(CalendarSchema.Write()));
        return command;
    }

    private static Command Plan()
    {
        var name = new Argument<string>("process") { Description = "A month (2027-03) or a year (2027)." };
        var format = Output.FormatOption("ics");
        var all = new Option<bool>("--all") { Description = "Also lists a month's grid changes and settlement." };
        var replaces = new Option<string>("--replaces")
        {
            Description =
                "With --format ics: an earlier export, whose steps are cancelled where the plan no longer has them.",
            HelpName = "FILE",
        };
        var command = new Command(
            "plan",
            "Lists a process's steps, in market time.\n\nExample: crr calendar plan 2027-03"
        )
        {
            name,
            CalendarOption.Define(),
            all,
            format,
            replaces,
        };
        command.SetAction(call =>
        {
            var text = call.GetRequiredValue(name);
            if (!ProcessId.TryParse(text, out var process))
                throw new BadInputException(name.Name, $"'{text}' is not a month (2027-03) or a year (2027)");

            var calendar = call.Calendar();
            calendar.Require(process);
            var steps = call.GetValue(all) ? calendar.PlanThroughSettlement(process) : calendar.Plan(process);
            if (call.GetValue(format) == "ics")
            {
                var earlier = call.GetValue(replaces) is { } path ? InputFile.Open(path) : null;
                call.InvocationConfiguration.Output.Write(
                    IcsFile.Export(calendar.Name, steps, MarketClock.Real.GetCurrentInstant(), earlier)
                );
            }
            else if (call.GetValue(replaces) is not null)
            {
                throw new BadInputException(replaces.Name, "it goes with --format ics");
            }
            else
            {
                call.Print(
                    Table.Of("step,start,end", steps, step =>
                        [step.Name, calendar.MarketTime(step.Start), calendar.MarketTime(step.End)]
                    )
                );
            }
        });
        return command;
    }
}

/// <summary><c>--calendar FILE</c>, for every command that needs the market's calendar.</summary>
internal static class CalendarOption
{
    private const string Name = "--calendar";

    public static Option<string> Define() =>
        new(Name) { Description = "A calendar in YAML, in place of the built-in one.", HelpName = "FILE" };

    public static MarketCalendar Calendar(this ParseResult call) =>
        CalendarFile.Read(call.GetValue<string>(Name) is { } path ? InputFile.Open(path) : CalendarFile.Default);
}
