using System.Text.Json.Serialization;
using System.Text.RegularExpressions;
using CrrScheduler.Market;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.Net.Http.Headers;
using Microsoft.OpenApi;

namespace CrrScheduler.Api;

/// <summary>Tells OpenAPI what the framework cannot see of a route: its name, what we bind, its key and its errors.</summary>
internal static partial class RouteDescriptions
{
    public const string Key = "key";

    private static OpenApiSchema Binary => new() { Type = JsonSchemaType.String, Format = "binary" };

    public static async Task DescribeAsync(
        OpenApiOperation route,
        OpenApiOperationTransformerContext context,
        CancellationToken cancel
    )
    {
        var method = context.Description.HttpMethod!;
        var path = $"/{context.Description.RelativePath}".TrimEnd('/');
        var metadata = context.Description.ActionDescriptor.EndpointMetadata;
        var inputs = new RouteInputs(metadata);

        route.OperationId ??= NameOf(method, path);
        DescribeParameters(route, inputs, RequestKinds.Of(method, path));
        DescribeBody(route, inputs, method);
        // Generators know a download only by a schema that is written in place.
        foreach (
            var answer in route.Responses!.Values.Where(each => each.Content?.ContainsKey("application/zip") == true)
        )
        {
            foreach (var content in answer.Content!.Values)
                content.Schema = Binary;
        }

        if (!metadata.OfType<IAllowAnonymous>().Any())
        {
            route.Security = [new() { [new OpenApiSecuritySchemeReference(Key, context.Document)] = [] }];
            route.Description =
                $"{route.Description} Audience: {metadata.OfType<IAuthorizeData>().FirstOrDefault()?.Policy}.".Trim();
        }

        if (inputs.Has<Submission>() || inputs.Has<VersionTag>())
        {
            foreach (var answer in route.Responses!.Values.OfType<OpenApiResponse>())
                answer.Headers = new Dictionary<string, IOpenApiHeader>
                {
                    [HeaderNames.ETag] = new OpenApiHeader
                    {
                        Description = "The version, for If-Match.",
                        Schema = Of(JsonSchemaType.String),
                    },
                };
        }

        context.Document!.AddComponent(
            nameof(Fault),
            await context.GetOrCreateSchemaAsync(typeof(Fault), null, cancel)
        );
        var problem = await context.GetOrCreateSchemaAsync(typeof(Problem), null, cancel);
        ((OpenApiSchema)problem.Properties!["faults"]).Items = new OpenApiSchemaReference(
            nameof(Fault),
            context.Document
        );
        context.Document.AddComponent(nameof(Problem), problem);
        (route.Responses ??= [])["default"] = new OpenApiResponse
        {
            Description = "Refused or failed.",
            Content = Content(
                "application/problem+json",
                new OpenApiSchemaReference(nameof(Problem), context.Document)
            ),
        };
    }

    /// <summary>
    /// From the route alone, so that no later route can rename it: <c>GET /markets/{market}/awards</c> is
    /// <c>getMarketAwards</c>, and <c>GET /limits/{process}</c> is <c>getLimitsByProcess</c>.
    /// </summary>
    public static string NameOf(string method, string path)
    {
        var parts = path[ApiGroups.Root.Length..].Split('/', StringSplitOptions.RemoveEmptyEntries);
        var last = Array.FindLastIndex(parts, part => !IsValue(part));
        var words = parts[..(last + 1)]
            .Select(
                (part, i) =>
                    IsValue(part) ? ""
                    : i < last && IsValue(parts[i + 1]) ? Singular(part)
                    : part
            )
            .Concat(
                last + 1 < parts.Length
                    ? ["by", .. parts[(last + 1)..].Select(part => part.Split(':')[0])]
                    : Array.Empty<string>()
            );
        return method.ToLowerInvariant()
            + string.Concat(
                Word()
                    .Matches(string.Join(' ', words))
                    .Select(word => char.ToUpperInvariant(word.Value[0]) + word.Value[1..])
            );

        static bool IsValue(string part) => part.StartsWith('{');

        static string Singular(string word) =>
            word.EndsWith("ies", StringComparison.Ordinal) ? $"{word[..^3]}y"
            : word is [.., not 's', 's'] ? word[..^1]
            : word;
    }

    private static void DescribeParameters(OpenApiOperation route, RouteInputs inputs, RequestKind kind)
    {
        // A record's parameters come with capitals, which would not match the path's.
        foreach (var parameter in route.Parameters?.OfType<OpenApiParameter>() ?? [])
            parameter.Name = inputs.Values.FirstOrDefault(each => each.IsNamed(parameter.Name!))?.Name
                ?? parameter.Name;
        if (inputs.Has<Paging>())
        {
            Add("page", ParameterLocation.Query, JsonSchemaType.Integer, "From 1.");
            Add(
                "pageSize",
                ParameterLocation.Query,
                JsonSchemaType.Integer,
                $"{Paging.UsualSize} unless given; at most {Paging.LargestSize}."
            );
        }

        if (kind.Changes())
            Add(
                Idempotency.Header,
                ParameterLocation.Header,
                JsonSchemaType.String,
                "Sent again, it gets the first answer and changes nothing."
            );
        if (inputs.Has<Submission>())
        {
            Add(
                HeaderNames.IfMatch,
                ParameterLocation.Header,
                JsonSchemaType.String,
                "The version that you expect to replace or retract."
            );
            Add(HeaderNames.IfNoneMatch, ParameterLocation.Header, JsonSchemaType.String, "* to replace nothing.");
        }

        void Add(string name, ParameterLocation place, JsonSchemaType type, string meaning) =>
            (route.Parameters ??= []).Add(
                new OpenApiParameter
                {
                    Name = name,
                    In = place,
                    Description = meaning,
                    Schema = Of(type),
                }
            );
    }

    private static void DescribeBody(OpenApiOperation route, RouteInputs inputs, string method)
    {
        if (route.RequestBody is not OpenApiRequestBody body)
            return;

        if (inputs.Has<OrdersBody>())
        {
            body.Description = "The orders as JSON, or a file: the whole body, or the one file of a multipart form.";
            body.Content!.Remove("*/*");
            body.Content["text/csv"] = new OpenApiMediaType { Schema = Of(JsonSchemaType.String) };
        }
        else if (inputs.Has<Upload>() && HttpMethods.IsPatch(method))
        {
            body.Description = "The fields to change, as GET gives them.";
            body.Content = Content(
                "application/json",
                new OpenApiSchema { Type = JsonSchemaType.Object, AdditionalProperties = new OpenApiSchema() }
            );
        }
        else if (inputs.Has<Upload>())
        {
            body.Description = "A file: the whole body, of any type, or the one file of a multipart form.";
            body.Content = Content("application/octet-stream", Binary);
        }
        else if (inputs.Parts.ToList() is [_, ..] parts && parts.TrueForAll(part => part.Type == typeof(IFormFile)))
        {
            // The framework makes an object of each file, and generators do not join them.
            var files = parts.ToDictionary(part => part.Name, IOpenApiSchema (_) => Binary);
            body.Content = Content(
                "multipart/form-data",
                new OpenApiSchema { Type = JsonSchemaType.Object, Properties = files }
            );
        }
    }

    private static OpenApiSchema Of(JsonSchemaType type) => new() { Type = type };

    private static Dictionary<string, OpenApiMediaType> Content(string mediaType, IOpenApiSchema schema) =>
        new() { [mediaType] = new() { Schema = schema } };

    [GeneratedRegex("[A-Za-z0-9]+")]
    private static partial Regex Word();

    /// <summary>What <see cref="Problems"/> writes.</summary>
    internal sealed record Problem(string Title, int Status, string Detail, string Code, IReadOnlyList<Fault> Faults)
    {
        [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
        public string? Type { get; init; }
    }
}
