using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Holdings;
using Microsoft.AspNetCore.Html;

namespace CrrScheduler.Web;

internal static class CrrShow
{
    /// <summary>Nothing for an obligation, which most CRRs are.</summary>
    public static IHtmlContent Badge(this Hedge hedge) =>
        hedge == Hedge.Option ? Show.Badge("Option", Tone.Info) : HtmlString.Empty;

    public static string Title(this Origin origin) =>
        origin is Origin.Tor or Origin.Etc ? origin.ToString().ToUpperInvariant() : Show.Words(origin);

    /// <summary>A price for a term, spread over its hours: "$0.0104/MWh".</summary>
    public static string PerMwh(decimal? dollarsPerMw, int hours) =>
        dollarsPerMw is null || hours == 0 ? Show.Nothing : $"{Show.Money(dollarsPerMw / hours, 4)}/MWh";

    /// <summary>The address of a path's page.</summary>
    public static string PathAddress(string source, string sink, TimeOfUse tou, Hedge hedge = Hedge.Obligation) =>
        $"/paths?source={Uri.EscapeDataString(source)}&sink={Uri.EscapeDataString(sink)}&tou={Table.Text(tou)}"
        + (hedge == Hedge.Option ? "&hedge=option" : "");
}
