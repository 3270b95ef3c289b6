using System.CommandLine;
using System.Reflection;
using CrrScheduler.Clearing;
using CrrScheduler.Files;
using CrrScheduler.Market;
using CrrScheduler.Postgres;
using Npgsql;

namespace CrrScheduler.Commands;

/// <summary>One word after <c>crr</c>. Every class that implements this is a command.</summary>
internal interface ICommand
{
    Command Define();
}

internal sealed class Invocation(string? server) : InvocationConfiguration
{
    public string? Server => server;
}

internal static class ExitCode
{
    public const int Success = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
}

internal static class CommandLine
{
    /// <param name="server">A connection string, in place of the embedded database.</param>
    public static async Task<int> RunAsync(string[] args, TextWriter output, TextWriter error, string? server = null)
    {
        var parsed = Root().Parse(args, new ParserConfiguration { ResponseFileTokenReplacer = null });
        var invocation = new Invocation(server)
        {
            Output = parsed.Errors.Count > 0 ? error : output,
            Error = error,
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = TimeSpan.FromSeconds(40),
        };
        using var remarks = new FileRemarks(error.WriteLine);
        try
        {
            var code = await parsed.InvokeAsync(invocation);
            return parsed.Errors.Count > 0 ? ExitCode.BadInput : code;
        }
        catch (BadInputException refusal)
        {
            await error.WriteLineAsync(refusal.Message);
            return ExitCode.BadInput;
        }
        catch (Exception fault)
            when (fault
                    is ClearingFailedException
                        or DatabaseUnavailableException
                        or NpgsqlException
                        or IOException
                        or UnauthorizedAccessException
            )
        {
            await error.WriteLineAsync(fault is NpgsqlException ? $"database: {fault.Message}" : fault.Message);
            return ExitCode.Failed;
        }
        catch (OperationCanceledException)
        {
            await error.WriteLineAsync("Stopped.");
            return ExitCode.Failed;
        }
    }

    public static RootCommand Root()
    {
        var root = new RootCommand("Runs a grid operator's congestion revenue rights markets.".WithExample("demo"));
        foreach (var command in Commands().OrderBy(command => command.Name, StringComparer.Ordinal))
            root.Subcommands.Add(command);
        return root;
    }

    public static string WithExample(this string does, string example) => $"{does}\n\nExample: crr {example}".TrimEnd();

    /// <param name="group">The word before it.</param>
    /// <param name="example">What follows its name.</param>
    public static Command Subcommand(string group, string name, string does, string example, params Symbol[] takes)
    {
        var command = new Command(name, does.WithExample($"{group} {name} {example}"));
        takes.OfType<Argument>().ToList().ForEach(command.Add);
        takes.OfType<Option>().ToList().ForEach(command.Add);
        return command;
    }

    private static IEnumerable<Command> Commands() =>
        from type in Assembly.GetExecutingAssembly().GetTypes()
        where type.IsClass && type.IsAssignableTo(typeof(ICommand))
        select ((ICommand)Activator.CreateInstance(type)!).Define();
}
