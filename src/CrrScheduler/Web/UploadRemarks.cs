using CrrScheduler.Files;
using Microsoft.AspNetCore.Mvc.ViewFeatures;

namespace CrrScheduler.Web;

/// <summary>Carries what the readers remark on in a request's files back to its sender: in headers, and on the next page.</summary>
internal static class UploadRemarks
{
    public const string Header = "Crr-Remark";

    /// <summary>The key in <c>TempData</c> of the lines that the layout shows.</summary>
    public const string Key = "remarks";

    /// <summary>Headers and cookies must stay within a few kilobytes, or proxies and browsers drop them.</summary>
    private const int MostCharacters = 2_000;

    private const int LongestLine = 400;

    public static async Task CollectAsync(HttpContext http, RequestDelegate next)
    {
        using var remarks = new FileRemarks();
        http.Response.OnStarting(() =>
        {
            foreach (var line in Fitting(remarks.Lines.Select(ForHeader).ToList()))
                http.Response.Headers.Append(Header, line);
            return Task.CompletedTask;
        });
        await next(http);
    }

    /// <summary>Keeps the request's remarks for the page that is shown next, whether in this answer or after a redirect.</summary>
    public static void KeepFor(ITempDataDictionary next)
    {
        if (FileRemarks.Current?.Lines is [_, ..] lines)
            next[Key] = Fitting(lines).ToArray();
    }

    private static IEnumerable<string> Fitting(IReadOnlyList<string> lines)
    {
        var room = MostCharacters;
        foreach (var (index, line) in lines.Index())
        {
            var shown =
                line.Length > LongestLine ? $"{string.Concat(line.EnumerateRunes().Take(LongestLine))}..." : line;
            if ((room -= shown.Length) < 0)
            {
                yield return $"Further remarks: {lines.Count - index}.";
                yield break;
            }

            yield return shown;
        }
    }

    /// <summary>A header is printable ASCII, so anything else is percent-encoded.</summary>
    private static string ForHeader(string line) =>
        string.Concat(
            line.EnumerateRunes()
                .Select(rune =>
                    rune.Value is >= ' ' and <= '~' and not '%' ? $"{rune}" : Uri.EscapeDataString($"{rune}")
                )
        );
}
