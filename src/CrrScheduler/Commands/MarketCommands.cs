using System.CommandLine;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Hosting;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Store;
using CrrScheduler.Postgres;
using NodaTime;

namespace CrrScheduler.Commands;

/// <summary>What the commands that work on a market's database have in common.</summary>
internal static class MarketCommands
{
    public const string Data = "--data";
    private const string Reason = "--reason";

    /// <summary>Whoever can reach the database from a terminal is trusted, and audited by their login.</summary>
    public static string Actor => $"{Environment.UserName} (command line)";

    public static Option<string> DataOption(string purpose = "live") =>
        new(Data)
        {
            Description =
                $"The folder of the embedded database, which is used unless {MarketDatabase.Variable} names a server.",
            HelpName = "dir",
            DefaultValueFactory = _ => EmbeddedPostgres.DefaultFolder(purpose),
        };

    public static Option<string> ReasonOption() =>
        new(Reason) { Description = "Why, for the audit log.", Required = true };

    public static Decision Decision(this ParseResult call) => new(Actor, call.GetRequiredValue<string>(Reason));

    public static Task<MarketDatabase> OpenDatabaseAsync(
        this ParseResult call,
        MarketMode? use,
        Instant? simulatedStart,
        CancellationToken cancel
    ) =>
        MarketDatabase.OpenAsync(
            ((Invocation)call.InvocationConfiguration).Server,
            call.GetRequiredValue<string>(Data),
            use,
            simulatedStart,
            call.Remark,
            cancel
        );

    /// <summary>Gives a command <c>--data</c> and an action that works on that market, beside any running node.</summary>
    public static Command OnMarket(this Command command, Func<ParseResult, IServiceProvider, Task> action) =>
        command.OnMarket((call, services, _) => action(call, services));

    /// <summary>The same, for an action long enough that it must heed Ctrl+C.</summary>
    public static Command OnMarket(
        this Command command,
        Func<ParseResult, IServiceProvider, CancellationToken, Task> action
    )
    {
        command.Options.Add(DataOption());
        command.SetAction(
            async (call, cancel) =>
            {
                await using var database = await call.OpenDatabaseAsync(use: null, simulatedStart: null, cancel);
                using var host = Nodes.Headless(database, worker: false);
                await using var scope = host.Services.CreateAsyncScope();
                await action(call, scope.ServiceProvider, cancel);
            }
        );
        return command;
    }

    public static Command OnMarket<T>(this Command command, Func<ParseResult, T, Task> action)
        where T : notnull => command.OnMarket((call, services) => action(call, services.GetRequiredService<T>()));

    public static Argument<MarketName> MarketArgument() =>
        new("market")
        {
            Description = "Such as ALLOC_MN_2027_M03_T1 or AUC_AN_2027.",
            CustomParser = given => Parsed(given, MarketName.Parse),
        };

    public static Argument<ProcessId> ProcessArgument() =>
        new("process")
        {
            Description = "A month (2027-03) or a year (2027).",
            CustomParser = given => Parsed(given, ProcessId.Parse),
        };

    /// <summary>Refuses an address that other machines could reach.</summary>
    public static string Loopback(string urls) =>
        urls.Split(';')
            .All(url => Uri.TryCreate(url, UriKind.Absolute, out var address) && address.IsLoopback && !address.IsFile)
            ? urls
            : throw new BadInputException(
                "--urls",
                $"expected a loopback address such as http://127.0.0.1:5080, not '{urls}'"
            );

    private static T? Parsed<T>(System.CommandLine.Parsing.ArgumentResult given, Func<string, T> parse)
    {
        try
        {
            return parse(given.Tokens.Single().Value);
        }
        catch (FormatException fault)
        {
            given.AddError(fault.Message);
            return default;
        }
    }
}
