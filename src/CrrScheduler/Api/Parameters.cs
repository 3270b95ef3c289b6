using System.Text.Json;
using CrrScheduler.Market;
using CrrScheduler.Web;
using Microsoft.Extensions.Primitives;
using Microsoft.Net.Http.Headers;

namespace CrrScheduler.Api;

/// <summary>Holds a request's parameters to what its route declares, before the framework binds them.</summary>
internal static class Parameters
{
    public static async Task CheckAsync(HttpContext http, RequestDelegate next)
    {
        if (http.Request.IsForApi() && http.GetEndpoint() is RouteEndpoint route)
        {
            var inputs = RouteInputs.Of(http);
            // One that is passed over leaves its default in force: ?nmae=x would replace the portfolio main.
            if (http.Kind() != RequestKind.Read)
                UnreadableRequestException.ThrowIfAny([
                    .. QueryFaults(http.Request, route, inputs),
                    .. HeaderFaults(http.Request, inputs),
                    .. await FormFaultsAsync(http.Request, inputs),
                ]);
            TakeJsonSpellings(http.Request, inputs);
        }

        await next(http);
    }

    private static IEnumerable<Fault> QueryFaults(HttpRequest request, RouteEndpoint route, RouteInputs inputs)
    {
        List<RouteInput> known = [.. inputs.Values.Where(each => route.RoutePattern.GetParameter(each.Name) is null)];
        if (inputs.Has<Paging>())
            known.AddRange(new RouteInput("page", typeof(int)), new RouteInput("pageSize", typeof(int)));
        foreach (var (name, values) in request.Query)
        {
            if (known.Find(each => each.IsNamed(name)) is not { } input)
                yield return new Fault(name, $"there is no such parameter; this route takes {Listed(known)}");
            else if (values.Count > 1 && !input.Type.IsArray)
                yield return new Fault(name, "it is given more than once");
        }
    }

    // A guard that is passed over would be taken for one that held.
    private static IEnumerable<Fault> HeaderFaults(HttpRequest request, RouteInputs inputs) =>
        from header in new[] { HeaderNames.IfMatch, HeaderNames.IfNoneMatch }
        where request.Headers.ContainsKey(header) && !inputs.Has<Submission>() && request.HttpContext.Kind().Changes()
        select new Fault(header, "this route has no versions to match");

    private static async Task<IEnumerable<Fault>> FormFaultsAsync(HttpRequest request, RouteInputs inputs)
    {
        var parts = inputs.Parts.ToList();
        var takesAnyFile = inputs.Has<Upload>() || inputs.Has<OrdersBody>() || inputs.Has<IFormFileCollection>();
        if ((parts.Count == 0 && !takesAnyFile) || await Upload.FormOfAsync(request) is not { } form)
            return [];
        var files = takesAnyFile ? [] : form.Files.Select(file => file.Name).ToList();
        return
        [
            .. form
                .Keys.Concat(files)
                .Where(name => !parts.Exists(part => part.IsNamed(name)))
                .Select(name => new Fault(
                    name,
                    takesAnyFile
                        ? "the form takes only a file; parameters go in the address"
                        : $"the form has no such part; it takes {Listed(parts)}"
                )),
            .. form
                .Keys.Where(name =>
                    parts.Exists(part => part.IsNamed(name) && part.Type == typeof(IFormFile)) && form[name] != ""
                )
                .Select(name => new Fault(name, "expected a file, not text")),
            .. files
                .CountBy(name => name, StringComparer.OrdinalIgnoreCase)
                .Where(each => each.Value > 1)
                .Select(each => new Fault(each.Key, "it is given more than once")),
        ];
    }

    /// <summary>The document spells a keyword as JSON does, and the framework binds only its name in the code.</summary>
    private static void TakeJsonSpellings(HttpRequest request, RouteInputs inputs)
    {
        foreach (var input in inputs.Values.Where(each => each.Type.IsEnum))
        {
            if (NameOf(request.RouteValues[input.Name]) is { } inPath)
                request.RouteValues[input.Name] = inPath;
            else if (NameOf(request.Query[input.Name]) is { } inQuery)
                request.Query = new QueryCollection(
                    new Dictionary<string, StringValues>(request.Query, StringComparer.OrdinalIgnoreCase)
                    {
                        [input.Name] = inQuery,
                    }
                );

            string? NameOf(object? given) =>
                Array.Find(Enum.GetNames(input.Type), name =>
                    JsonNamingPolicy.KebabCaseLower.ConvertName(name) == $"{given}"
                );
        }
    }

    private static string Listed(List<RouteInput> inputs) =>
        inputs.Count == 0 ? "none" : string.Join(", ", inputs.Select(each => each.Name));
}
