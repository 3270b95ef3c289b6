using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Market;
using CrrScheduler.Market.Markets;
using CrrScheduler.Operations.Edges.Portal;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;
using NodaTime;

namespace CrrScheduler.Api;

/// <summary>
/// Tells OpenAPI what the framework cannot see: our own JSON spellings, the parameters that we bind, and the key.
/// </summary>
internal static class Description
{
    private const string Key = "key";

    private static readonly Dictionary<Type, (JsonSchemaType Type, string? Format, string? Meaning)> Spellings = new()
    {
        [typeof(Mw)] = (JsonSchemaType.Number, null, "MW, in whole thousandths."),
        [typeof(Instant)] = (JsonSchemaType.String, "date-time", null),
        [typeof(LocalDate)] = (JsonSchemaType.String, "date", null),
        [typeof(MarketPeriod)] = (JsonSchemaType.String, null, "A month (2027_M03) or a season (2027_S01)."),
        [typeof(ProcessId)] = (JsonSchemaType.String, null, "A month (2027-03) or a year (2027)."),
        [typeof(MarketName)] = (JsonSchemaType.String, null, "Such as ALLOC_MN_2027_M03_T1 or AUC_AN_2027."),
    };

    public static void Configure(OpenApiOptions openApi) =>
        openApi
            .AddDocumentTransformer(
                (document, _, _) =>
                {
                    document.Info = new OpenApiInfo
                    {
                        Title = "CrrScheduler",
                        Version = "1",
                        Description =
                            $"What was passed over or assumed in an uploaded file comes back in {UploadRemarks.Header} headers.",
                    };
                    (document.Components ??= new()).SecuritySchemes = new Dictionary<string, IOpenApiSecurityScheme>
                    {
                        [Key] = new OpenApiSecurityScheme
                        {
                            Type = SecuritySchemeType.Http,
                            Scheme = "bearer",
                            Description = "An API key.",
                        },
                    };
                    return Task.CompletedTask;
                }
            )
            .AddSchemaTransformer(
                (schema, context, _) =>
                {
                    var type = context.JsonTypeInfo.Type;
                    if (Spellings.TryGetValue(Nullable.GetUnderlyingType(type) ?? type, out var spelling))
                        (schema.Type, schema.Format, schema.Description) = spelling;
                    else if (type.IsEnum)
                        schema.Type = JsonSchemaType.String;
                    return Task.CompletedTask;
                }
            )
            .AddOperationTransformer(DescribeAsync);

    private static async Task DescribeAsync(
        OpenApiOperation route,
        OpenApiOperationTransformerContext context,
        CancellationToken cancel
    )
    {
        var metadata = context.Description.ActionDescriptor.EndpointMetadata;
        var handler = metadata.OfType<System.Reflection.MethodInfo>().First();
        var bound = handler.GetParameters().Select(parameter => parameter.ParameterType).ToList();
        if (bound.Contains(typeof(Paging)))
        {
            Add("page", ParameterLocation.Query, JsonSchemaType.Integer, "From 1.");
            Add(
                "pageSize",
                ParameterLocation.Query,
                JsonSchemaType.Integer,
                $"{Paging.UsualSize} unless given; at most {Paging.LargestSize}."
            );
        }

        if (bound.Contains(typeof(Submission)))
            Add(
                Idempotency.Header,
                ParameterLocation.Header,
                JsonSchemaType.String,
                "Sent again, it gets the first answer and changes nothing."
            );
        if (bound.Contains(typeof(OrdersBody)))
        {
            var content = route.RequestBody!.Content!;
            content.Remove("*/*");
            content["text/csv"] = new OpenApiMediaType { Schema = new OpenApiSchema { Type = JsonSchemaType.String } };
        }

        if (!metadata.OfType<IAllowAnonymous>().Any())
        {
            route.Security = [new() { [new OpenApiSecuritySchemeReference(Key, context.Document)] = [] }];
            route.Description =
                $"{route.Description} Audience: {metadata.OfType<IAuthorizeData>().FirstOrDefault()?.Policy}.".Trim();
        }

        context.Document!.AddComponent(
            nameof(Problem),
            await context.GetOrCreateSchemaAsync(typeof(Problem), null, cancel)
        );
        (route.Responses ??= [])["default"] = new OpenApiResponse
        {
            Description = "Refused or failed.",
            Content = new Dictionary<string, OpenApiMediaType>
            {
                ["application/problem+json"] = new()
                {
                    Schema = new OpenApiSchemaReference(nameof(Problem), context.Document),
                },
            },
        };

        void Add(string name, ParameterLocation place, JsonSchemaType type, string meaning) =>
            (route.Parameters ??= []).Add(
                new OpenApiParameter
                {
                    Name = name,
                    In = place,
                    Description = meaning,
                    Schema = new OpenApiSchema { Type = type },
                }
            );
    }

    internal sealed record Problem(string Title, int Status, string Detail, IReadOnlyList<Fault> Faults);
}
