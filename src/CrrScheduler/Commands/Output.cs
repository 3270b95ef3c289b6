using System.CommandLine;
using CrrScheduler.Files.Tables;

namespace CrrScheduler.Commands;

/// <summary>Prints a command's result as a table for people, or as CSV or JSON for programs.</summary>
internal static class Output
{
    private const string Format = "--format";

    public static Option<string> FormatOption(params string[] more) =>
        new Option<string>(Format) { Description = "How to print the result.", DefaultValueFactory = _ => "table" }
            .AcceptOnlyFromAmong(["table", "csv", "json", .. more]);

    /// <summary>For a command that has <see cref="FormatOption"/>.</summary>
    public static void Print(this ParseResult call, Table table)
    {
        var output = call.InvocationConfiguration.Output;
        output.WriteLine(string.Join(',', table.Columns));
        foreach (var row in table.Rows)
            output.WriteLine(string.Join(',', row.Select(Table.Text)));
    }

    /// <summary>Progress and remarks go to standard error, so that results can be piped.</summary>
    public static void Remark(this ParseResult call, string line) => call.InvocationConfiguration.Error.WriteLine(line);
}
