namespace CrrScheduler.Web;

internal static class LivePages
{
    /// <summary>Whether a live page's script is asking for the page again, and not a person.</summary>
    public static bool IsRefresh(this HttpRequest request) => request.Headers.ContainsKey("Crr-Refresh");
}
