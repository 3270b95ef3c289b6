using System.Globalization;
using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Networks;
using CrrScheduler.Files.Tables;
using Microsoft.AspNetCore.Html;
using NodaTime;

namespace CrrScheduler.Web;

internal enum Tone
{
    Plain,
    Good,
    Info,
    Warn,
    Bad,
}

/// <summary>How values read on a page.</summary>
internal static class Show
{
    public const string Nothing = "–";

    /// <summary>"1,333.333".</summary>
    public static string Mw(Mw? mw) => Number(mw?.Value, 3);

    /// <summary>"$1,250.00" or "−$16.00".</summary>
    public static string Money(decimal? dollars, int decimals = 2) => Number(dollars, decimals, "$");

    public static string Money(double? dollars, int decimals = 2) => Money((decimal?)dollars, decimals);

    public static string Number(double? value, int decimals = 0) => Number((decimal?)value, decimals);

    public static string Number(long value) => Number((decimal)value);

    public static string Number(decimal? value, int decimals = 0) => Number(value, decimals, "");

    /// <summary>"66.7%" for two thirds.</summary>
    public static string Percent(double share) => double.IsFinite(share) ? $"{Number(share * 100, 1)}%" : Nothing;

    /// <summary>"1 order" or "1,200 orders".</summary>
    public static string Count(long count, string noun, string? plural = null) =>
        $"{Number(count)} {(count == 1 ? noun : plural ?? noun + "s")}";

    /// <summary>A branch's stations, to go under its name. Nothing for an interface, or where the network names none.</summary>
    public static IHtmlContent Stations(Network network, string branch) =>
        network.StationsOf(branch) is { } stations
            ? new HtmlContentBuilder().AppendFormat("<small class=\"stations\">{0}</small>", stations)
            : HtmlString.Empty;

    /// <summary>"9 Feb 2027".</summary>
    public static string Day(LocalDate? day) => day?.ToString("d MMM uuuu", CultureInfo.InvariantCulture) ?? Nothing;

    public static string Term(Term term) => $"{Day(term.Start)} – {Day(term.End)}";

    /// <summary>
    /// "2 d 5 h", "3 h 10 min" or "under a minute". It rounds down, so it never promises time that is not there.
    /// </summary>
    public static string Span(Duration time) =>
        time switch
        {
            { Days: > 0, Hours: 0 } => $"{time.Days} d",
            { Days: > 0 } => $"{time.Days} d {time.Hours} h",
            { Hours: > 0, Minutes: 0 } => $"{time.Hours} h",
            { Hours: > 0 } => $"{time.Hours} h {time.Minutes} min",
            { Minutes: > 0 } => $"{time.Minutes} min",
            _ => "under a minute",
        };

    /// <summary>"Short window" for <c>ShortWindow</c>.</summary>
    public static string Words(Enum value) => Sentence(Table.Text(value).Replace('-', ' '));

    public static string Sentence(string text) => text.Length == 0 ? text : char.ToUpperInvariant(text[0]) + text[1..];

    public static IHtmlContent Badge(string text, Tone tone = Tone.Plain) =>
        new HtmlContentBuilder().AppendFormat("<span class=\"badge {0}\">{1}</span>", Table.Text(tone), text);

    private static string Number(decimal? value, int decimals, string unit)
    {
        if (value is null)
            return Nothing;
        var rounded = Math.Round(value.Value, decimals, MidpointRounding.AwayFromZero);
        return $"{(rounded < 0 ? "−" : "")}{unit}{Math.Abs(rounded).ToString($"N{decimals}", CultureInfo.InvariantCulture)}";
    }
}
