namespace CrrScheduler.Web;

internal enum RequestKind
{
    Read,

    /// <summary>It sends something to be judged, and nothing is kept.</summary>
    Check,

    /// <summary>A portfolio is cleared alone. A study is kept, and no order changes.</summary>
    Trial,
    Retraction,
    Change,
}

/// <summary>Tells requests apart by the last word of their route, by their page's handler, or by <c>dryRun</c>.</summary>
internal static class RequestKinds
{
    public static RequestKind Kind(this HttpContext http)
    {
        var route = (http.GetEndpoint() as RouteEndpoint)?.RoutePattern.RawText ?? "";
        var handler = http.Request.IsForApi() ? "" : $"{http.Request.Query["handler"]}";
        var kind = Of(http.Request.Method, handler.Length > 0 ? handler : route);
        // A route that has no dry run refuses the parameter.
        var isDryRun = http.Request.IsForApi() && bool.TryParse(http.Request.Query["dryRun"], out var asked) && asked;
        return isDryRun && kind.Changes() ? RequestKind.Check : kind;
    }

    public static RequestKind Of(string method, string route) =>
        (method.ToUpperInvariant(), route.TrimEnd('/').Split('/')[^1].ToUpperInvariant()) switch
        {
            ("GET" or "HEAD", _) => RequestKind.Read,
            ("POST", "CHECK" or "CHECKS" or "PREVIEW") => RequestKind.Check,
            ("POST", "TRIALS") => RequestKind.Trial,
            ("POST", "RETRACT") or ("DELETE", "PORTFOLIOS") => RequestKind.Retraction,
            _ => RequestKind.Change,
        };

    public static bool Changes(this RequestKind kind) => kind is not (RequestKind.Read or RequestKind.Check);

    public static bool IsForApi(this HttpRequest request) => request.Path.StartsWithSegments("/api");
}
