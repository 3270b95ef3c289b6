using System.CommandLine;
using System.CommandLine.Parsing;
using CrrScheduler.Commands;

namespace CrrScheduler.Tests.Commands;

public sealed class HelpTests
{
    [Fact]
    public void Every_command_has_an_example_of_itself_that_parses()
    {
        var root = CommandLine.Root();
        Assert.All(WithAllBelow(root), command =>
        {
            var example = Assert.Single(command.Description!.Split("Example: crr ").Skip(1)).Split(" > ")[0];
            var call = root.Parse([.. CommandLineParser.SplitCommandLine(example)]);

            Assert.Empty(call.Errors.Select(error => $"{example}: {error.Message}"));
            Assert.Contains(call.CommandResult.Command, WithAllBelow(command));
        });
    }

    private static IEnumerable<Command> WithAllBelow(Command command) =>
        command.Subcommands.SelectMany(WithAllBelow).Prepend(command);
}
