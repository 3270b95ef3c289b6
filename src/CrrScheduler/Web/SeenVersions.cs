using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Operations.Markets.Orders;
using Microsoft.AspNetCore.Html;

namespace CrrScheduler.Web;

/// <summary>A form's hidden field that says which versions its page showed, so that a stale tab replaces nothing newer.</summary>
internal static class SeenVersions
{
    private const string Field = "seen";

    public static IHtmlContent Of(IEnumerable<Portfolio> versions) =>
        Hidden(versions.GroupBy(each => each.Name).Select(name => Entry(name.Key, LiveVersions.Of(name))));

    public static IHtmlContent Of(int? version) => Hidden([Entry("", new(version))]);

    /// <param name="name">A portfolio's; empty for load or a filing.</param>
    public static Predicate<LiveVersions>? In(HttpRequest request, string name = "")
    {
        if (request.Form[Field] is not [{ } seen])
            return null;
        var unseen = Entry(name.Trim(), new(null));
        var entry = Array.Find(seen.Split(' '), each => each.Split('=')[0] == unseen.Split('=')[0]) ?? unseen;
        return live => Entry(name.Trim(), live) == entry;
    }

    private static string Entry(string name, LiveVersions live) =>
        $"{Uri.EscapeDataString(name)}={live.Submitted},{live.Draft}";

    private static IHtmlContentBuilder Hidden(IEnumerable<string> entries) =>
        new HtmlContentBuilder().AppendFormat(
            "<input type=\"hidden\" name=\"{0}\" value=\"{1}\">",
            Field,
            string.Join(' ', entries)
        );
}
