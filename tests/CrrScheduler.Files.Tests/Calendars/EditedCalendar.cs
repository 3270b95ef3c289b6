using System.Text;
using CrrScheduler.Calendar;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Tests.Calendars;

/// <summary>The built-in calendar, as an operator might change it.</summary>
internal sealed record EditedCalendar(string Text)
{
    public static EditedCalendar Original { get; } = new(Encoding.UTF8.GetString(CalendarFile.Default.Content.Span));

    public static string ShippedFolder => Path.Combine(AppContext.BaseDirectory, "calendars");

    public static EditedCalendar Shipped(string name) => new(File.ReadAllText(Path.Combine(ShippedFolder, name)));

    /// <summary>Adds lines to the monthly process.</summary>
    public EditedCalendar WithSteps(params string[] lines) =>
        With("\nmonthly:\n", $"\nmonthly:\n{string.Concat(lines.Select(line => $"  {line}\n"))}");

    /// <summary>Keeps its hours and days, and has these processes instead of its own.</summary>
    public EditedCalendar WithProcesses(string text) => new($"{Text[..IndexOf("\nmonthly:\n")]}\n{text}\n");

    /// <summary>Replaces the first occurrence.</summary>
    public EditedCalendar With(string old, string edited) =>
        new(Text.Remove(IndexOf(old), old.Length).Insert(IndexOf(old), edited));

    public EditedCalendar WithException(string line) => new($"{Text}  {line}\n");

    public string PlaceOf(string text) => $"my.yaml, line {Text[..IndexOf(text)].Count(letter => letter == '\n') + 1}";

    public MarketCalendar Read(Encoding? encoding = null) =>
        CalendarFile.Read(
            new InputFile(
                "my.yaml",
                (byte[])[.. encoding?.GetPreamble() ?? [], .. (encoding ?? Encoding.UTF8).GetBytes(Text)]
            )
        );

    public IReadOnlyList<Fault> Faults() => Assert.Throws<BadInputException>(() => Read()).Faults;

    private int IndexOf(string text)
    {
        Assert.Contains(text, Text, StringComparison.Ordinal);
        return Text.IndexOf(text, StringComparison.Ordinal);
    }
}
