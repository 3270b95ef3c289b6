using System.CommandLine;
using System.Text;
using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.Core.Approvals;

namespace CrrScheduler.Commands;

/// <summary>Prints a command's result as a table for people, or as CSV or JSON for programs.</summary>
internal static class Output
{
    private const string Format = "--format";

    public static Option<string> FormatOption(params string[] more) =>
        new Option<string>(Format)
        {
            Description = "How to print the result.",
            DefaultValueFactory = _ => "table",
        }.AcceptOnlyFromAmong(["table", "csv", "json", .. more]);

    /// <summary>For a command that has <see cref="FormatOption"/>.</summary>
    public static void Print(this ParseResult call, Table table)
    {
        var output = call.InvocationConfiguration.Output;
        switch (call.GetValue<string>(Format))
        {
            case "csv":
                CsvFile.Write(table, output, forPeople: true);
                break;
            case "json":
                output.Write(Encoding.UTF8.GetString(JsonFile.Write(table)));
                break;
            default:
                AlignedText.Write(table, output);
                break;
        }
    }

    /// <summary>Progress and remarks go to standard error, so that results can be piped.</summary>
    public static void Remark(this ParseResult call, string line) => call.InvocationConfiguration.Error.WriteLine(line);

    public static void Remark(this ParseResult call, ActOutcome outcome)
    {
        if (outcome.AwaitsSecondPerson)
            call.Remark(ActOutcome.Awaiting);
    }
}
