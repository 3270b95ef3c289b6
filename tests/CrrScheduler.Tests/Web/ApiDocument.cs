using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Json.Schema;

namespace CrrScheduler.Tests.Web;

internal sealed record ApiOperation(HttpMethod Method, string Path, JsonNode Description)
{
    public string Id => $"{Description["operationId"]}";

    public override string ToString() => $"{Method} {Path}";
}

/// <summary>The OpenAPI document as a client reads it, with a JSON Schema validator that shares no code with its writer.</summary>
internal sealed partial class ApiDocument
{
    private const string Home = "https://crr.invalid/schemas";

    private static readonly SemaphoreSlim Fetching = new(1);
    private static ApiDocument? _fetched;

    private readonly EvaluationOptions _options = new() { RequireFormatValidation = true };
    private readonly Dictionary<JsonNode, JsonSchema> _schemas = [];
    private readonly HashSet<ApiOperation> _succeeded = [];
    private readonly Lock _evaluating = new();

    private ApiDocument(JsonNode root)
    {
        Root = root;
        Operations =
        [
            .. from path in root["paths"]!.AsObject()
            from method in path.Value!.AsObject()
            select new ApiOperation(HttpMethod.Parse(method.Key), path.Key, method.Value!),
        ];
        _options.SchemaRegistry.Register(
            new Uri(Home),
            Read(new JsonObject { ["$id"] = Home, ["$defs"] = root["components"]!["schemas"]!.DeepClone() })
        );
    }

    public JsonNode Root { get; }

    public List<ApiOperation> Operations { get; }

    /// <summary>Every site has the same routes, so the first one that is asked serves the whole run.</summary>
    public static async Task<ApiDocument> OfAsync(Uri site)
    {
        await Fetching.WaitAsync();
        try
        {
            if (_fetched is not null)
                return _fetched;
            using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false });
            return _fetched = new(JsonNode.Parse(await client.GetStringAsync(new Uri(site, "/openapi/v1.json")))!);
        }
        finally
        {
            Fetching.Release();
        }
    }

    /// <summary>Keeps the file that <c>CRR_UNANSWERED</c> names as the list of routes that have not yet succeeded in this run.</summary>
    public void Succeeded(ApiOperation operation)
    {
        lock (_succeeded)
        {
            if (_succeeded.Add(operation) && Environment.GetEnvironmentVariable("CRR_UNANSWERED") is { } file)
                File.WriteAllLines(file, Operations.Except(_succeeded).Select(each => $"{each}"));
        }
    }

    /// <summary>A word matches before a parameter does.</summary>
    public ApiOperation? Find(HttpMethod method, string path)
    {
        var given = path.TrimEnd('/').Split('/');
        return (
            from operation in Operations
            where operation.Method == method
            let parts = operation.Path.Split('/')
            where
                parts.Length == given.Length
                && parts.Zip(given).All(pair => pair.First.StartsWith('{') || pair.First == pair.Second)
            orderby string.Concat(parts.Select(part => part.StartsWith('{') ? 1 : 0))
            select operation
        ).FirstOrDefault();
    }

    /// <param name="operation">Null where there is no such route, which is an error like any other.</param>
    public List<string> FaultsOf(ApiOperation? operation, int status, string? mediaType, string body)
    {
        var answers = (operation ?? Operations[0]).Description["responses"]!;
        var declared =
            status >= 400 ? answers[$"{status}"] ?? answers["default"]
            : operation is null ? null
            : answers[$"{status}"];
        if (declared is null)
            return ["This status is not declared. Return a typed result, or declare it with Produces."];
        if (declared["content"] is null && body.Length == 0)
            return [];
        if (declared["content"]?[mediaType ?? "none"]?["schema"] is not { } schema)
            return [$"No content of type {mediaType} is declared. Return a typed result, or declare it with Produces."];
        if (!mediaType!.EndsWith("json", StringComparison.Ordinal))
            return [];
        return status >= 400 && TypeName().Match(body) is { Success: true } name
            ? [$"It shows the name of a type, {name}: {body}"]
            : FaultsOf(schema, JsonNode.Parse(body));
    }

    public List<string> FaultsOf(JsonNode schema, JsonNode? value)
    {
        lock (_evaluating)
        {
            if (!_schemas.TryGetValue(schema, out var read))
                _schemas[schema] = read = Read(schema);
            if (read.Evaluate(value, _options).IsValid)
                return [];
            var explaining = EvaluationOptions.From(_options);
            explaining.OutputFormat = OutputFormat.Hierarchical;
            return [.. Errors(read.Evaluate(value, explaining)).DefaultIfEmpty("It does not match its schema.")];
        }
    }

    private static IEnumerable<string> Errors(EvaluationResults result) =>
        result.IsValid
            ? []
            : (result.Errors?.Values ?? [])
                .Select(error => $"{result.InstanceLocation}: {error}")
                .Concat(result.Details.SelectMany(Errors));

    private static JsonSchema Read(JsonNode schema) =>
        JsonSchema.FromText(
            schema.ToJsonString().Replace("#/components/schemas/", $"{Home}#/$defs/", StringComparison.Ordinal)
        );

    [GeneratedRegex(
        @"\b(System|Microsoft|NodaTime|CrrScheduler)\.[A-Z]\w+|\.NET|Nullable|Int32|MarketName|ProcessId|\wException"
    )]
    private static partial Regex TypeName();
}
