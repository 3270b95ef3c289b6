using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Tests.Credit;

namespace CrrScheduler.Tests.Web;

/// <summary>Each answer here, as in every test, is held to the document by <see cref="DocumentedAnswers"/>.</summary>
[Collection(nameof(OpenAuction))]
public sealed class ApiDocumentTests(OpenAuction auction)
{
    private Task<ApiDocument> DocumentAsync() => ApiDocument.OfAsync(auction.Site.Address);

    [Fact]
    public async Task Every_route_has_a_name_of_its_own_that_comes_from_its_address()
    {
        var document = await DocumentAsync();

        None(
            from operation in document.Operations
            group operation by operation.Id.ToUpperInvariant() into same
            where same.Key.Length == 0 || same.Count() > 1
            select $"{string.Join(" and ", same)} share the operation id '{same.First().Id}'. Name the new one with WithName."
        );
        Assert.Equal("getMarketAwards", document.Find(HttpMethod.Get, "/api/v1/markets/M/awards")!.Id);
        Assert.Equal("getStudyLimits", document.Find(HttpMethod.Get, "/api/v1/studies/1/limits")!.Id);
        Assert.Equal("deleteKeysById", document.Find(HttpMethod.Delete, "/api/v1/keys/1")!.Id);
        Assert.Equal("getHoldingsCsv", document.Find(HttpMethod.Get, "/api/v1/holdings.csv")!.Id);
    }

    [Fact]
    public async Task Every_value_has_one_type_that_a_generator_can_name()
    {
        var document = await DocumentAsync();
        var schemas = document.Root["components"]!["schemas"]!.AsObject();

        None([
            .. schemas.SelectMany(each => Vague(each.Key, each.Value!)),
            .. schemas
                .Where(each => each.Key.Contains("Anonymous", StringComparison.Ordinal))
                .Select(each => $"{each.Key}: return a record instead."),
            .. from operation in document.Operations
            from parameter in operation.Description["parameters"]?.AsArray() ?? []
            from fault in Vague($"{operation} {parameter["name"]}", parameter["schema"]!)
            select fault,
            .. from operation in document.Operations
            where operation.Method == HttpMethod.Get && operation.Description["responses"]!["200"]?["content"] is null
            select $"{operation} declares no content. Return a record or a Download.",
        ]);

        static IEnumerable<string> Vague(string place, JsonNode schema) =>
            schema switch
            {
                JsonObject named when named["$ref"] is not null => [],
                JsonObject either when either["oneOf"] is JsonArray options => options.SelectMany(each =>
                    Vague(place, each!)
                ),
                JsonObject typed
                    when typed["type"] is JsonValue
                        || (typed["type"] as JsonArray)?.Count(each => $"{each}" != "null") == 1 =>
                [
                    .. (typed["properties"]?.AsObject() ?? []).SelectMany(field =>
                        Vague($"{place}.{field.Key}", field.Value!)
                    ),
                    .. $"{typed["type"]}".Contains("array", StringComparison.Ordinal)
                        ? Vague($"{place}[]", typed["items"] ?? new JsonObject())
                        : [],
                ],
                _ => [$"{place} has no one type. Add its spelling to SchemaDescriptions."],
            };
    }

    [Fact]
    public async Task Every_route_that_changes_something_takes_a_key()
    {
        var document = await DocumentAsync();

        None(
            from operation in document.Operations
            where operation.Method != HttpMethod.Get && operation.Path.Split('/')[^1] is not ("checks" or "preview")
            where
                operation.Description["parameters"]?.AsArray().Any(each => $"{each!["name"]}" == "Idempotency-Key")
                    != true
                || operation.Description["responses"]!["200"]?["content"]?["application/zip"] is not null
            select $"{operation} must take a key, and answer with text that can be kept."
        );
    }

    [Fact]
    public async Task The_validator_refuses_what_the_document_does_not_allow()
    {
        var document = await DocumentAsync();
        var orders = document.Find(HttpMethod.Get, "/api/v1/markets/M/orders");
        const string Sound =
            """{"items":[{"id":"A","tou":"on","source":"S","sink":"L","mw":null,"side":null}],"page":1,"pageSize":50,"total":1}""";

        Assert.Empty(document.FaultsOf(orders, 200, "application/json", Sound));
        foreach (
            var (right, wrong) in new[]
            {
                ("\"on\"", "null"),
                ("\"on\"", "\"On\""),
                ("50", "\"50\""),
                ("\"mw\"", "\"mv\""),
                (",\"total\":1", ""),
            }
        )
            Assert.NotEmpty(
                document.FaultsOf(
                    orders,
                    200,
                    "application/json",
                    Sound.Replace(right, wrong, StringComparison.Ordinal)
                )
            );
        Assert.NotEmpty(document.FaultsOf(orders, 201, "application/json", Sound));
        Assert.NotEmpty(document.FaultsOf(orders, 200, "text/csv", "id"));
        Assert.NotEmpty(
            document.FaultsOf(
                orders,
                404,
                "application/problem+json",
                """{"title":"","status":404,"detail":"","faults":[]}"""
            )
        );
    }

    [Fact]
    public async Task Every_route_refuses_what_it_cannot_read_with_a_code_and_in_plain_words()
    {
        var document = await DocumentAsync();
        var clients = new Dictionary<Role, HttpClient>();
        foreach (var role in new[] { Role.Participant, Role.Udc, Role.Admin })
            clients[role] = await auction.Site.ClientAsync(role);
        var wrong = new List<string>();

        foreach (
            var route in SiteRoute
                .AllOf(auction.Site)
                .Where(route => route.Pattern.StartsWith("/api/", StringComparison.Ordinal))
        )
        {
            var client = clients.First(each => route.Admits(each.Key)).Value;
            var address = route.Samples.First();
            var operation = document.Find(HttpMethod.Parse(route.Methods[0]), address)!;
            if (operation.Method == HttpMethod.Get)
            {
                var names = operation.Description["parameters"]?.AsArray().Select(each => $"{each!["name"]}=%3F") ?? [];
                await ExpectAsync(
                    $"{Regex.Replace(operation.Path, "{[^}]*}", "%3F")}?{string.Join('&', names)}",
                    null,
                    200,
                    400,
                    404
                );
                continue;
            }

            await ExpectAsync($"{address}?nmae=x", null, 400);
            if (
                operation.Description["requestBody"]?["content"]?["application/json"]?["schema"]?["$ref"]
                is not { } named
            )
                continue;
            var field = document.Root["components"]!["schemas"]![$"{named}".Split('/')[^1]]!["properties"]!
                .AsObject()
                .First()
                .Key;
            foreach (var body in new[] { "", "{", "[]", """{"nonsense":1}""", $$"""{"{{field}}":[[]]}""" })
                await ExpectAsync(address, body, 400);

            async Task ExpectAsync(string target, string? body, params int[] statuses)
            {
                using var request = new HttpRequestMessage(operation.Method, target);
                request.Content = body is null ? null : new StringContent(body, null, "application/json");
                using var response = await client.SendAsync(request);
                if (!statuses.Contains((int)response.StatusCode))
                    wrong.Add($"{operation.Method} {target} {body}: {await response.Content.ReadAsStringAsync()}");
            }
        }

        None(wrong);
    }

    private static void None(IEnumerable<string> faults) => Assert.True(!faults.Any(), string.Join('\n', faults));
}
