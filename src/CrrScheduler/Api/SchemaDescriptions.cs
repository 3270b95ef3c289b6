using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Market.Markets;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.Extensions.Options;
using Microsoft.OpenApi;
using NodaTime;

namespace CrrScheduler.Api;

/// <summary>Tells OpenAPI what the framework cannot see of our JSON: its spellings, its nulls, and what is always there.</summary>
internal sealed class SchemaDescriptions : IOpenApiSchemaTransformer, IOpenApiDocumentTransformer
{
    /// <summary>The types that have a converter of their own.</summary>
    private static readonly Dictionary<Type, (JsonSchemaType Type, string? Format, string? Meaning)> Spellings = new()
    {
        [typeof(Mw)] = (JsonSchemaType.Number, "decimal", "MW, in whole thousandths."),
        [typeof(decimal)] = (JsonSchemaType.Number, "decimal", null),
        [typeof(Instant)] = (JsonSchemaType.String, "date-time", null),
        [typeof(LocalDate)] = (JsonSchemaType.String, "date", null),
        [typeof(LocalTime)] = (JsonSchemaType.String, null, "A time of day, such as 08:00:00."),
        [typeof(LocalDateTime)] = (JsonSchemaType.String, null, "In market time, such as 2027-02-23T08:00:00."),
        [typeof(Duration)] = (JsonSchemaType.String, null, "Hours, minutes and seconds, such as 36:00:00."),
        [typeof(MarketPeriod)] = (JsonSchemaType.String, null, "A month (2027_M03) or a season (2027_S01)."),
        [typeof(ProcessId)] = (JsonSchemaType.String, null, "A month (2027-03) or a year (2027)."),
        [typeof(MarketName)] = (JsonSchemaType.String, null, "Such as ALLOC_MN_2027_M03_T1 or AUC_AN_2027."),
        [typeof(Stream)] = (JsonSchemaType.String, "binary", null),
        [typeof(IFormFile)] = (JsonSchemaType.String, "binary", null),
    };

    private readonly ConcurrentDictionary<string, JsonTypeInfo> _named = new();

    /// <summary>Null for a type that is written out wherever it is used.</summary>
    public string? NameOf(JsonTypeInfo info)
    {
        var type = Plain(info.Type);
        info = info.Options.GetTypeInfo(type);
        if (Spellings.ContainsKey(type) || OpenApiOptions.CreateDefaultSchemaReferenceId(info) is not { } name)
            return null;
        // The framework would give two types of one name a single schema.
        string[] names = [name, $"{type.DeclaringType?.Name ?? type.Namespace?.Split('.')[^1]}{name}"];
        return names.First(each => _named.GetOrAdd(each, info).Type == type);
    }

    public Task TransformAsync(
        OpenApiSchema schema,
        OpenApiSchemaTransformerContext context,
        CancellationToken cancellationToken
    )
    {
        Spell(schema, Plain(context.JsonTypeInfo.Type));
        // The framework leaves out the items of a list whose elements have a converter.
        if (
            context.JsonTypeInfo is { Kind: JsonTypeInfoKind.Enumerable, ElementType: { } element }
            && schema.Items is null
        )
        {
            var items = new OpenApiSchema();
            Spell(items, Plain(element));
            schema.Items = items;
        }

        return Task.CompletedTask;
    }

    /// <summary>A named schema is shared by all its uses, so whether it may be null is settled at each of them.</summary>
    public Task TransformAsync(
        OpenApiDocument document,
        OpenApiDocumentTransformerContext context,
        CancellationToken cancellationToken
    )
    {
        var sent = new HashSet<Type>();
        var json = context.ApplicationServices.GetRequiredService<IOptions<JsonOptions>>().Value.SerializerOptions;
        foreach (var route in context.DescriptionGroups.SelectMany(group => group.Items))
            Reach(new RouteInputs(route.ActionDescriptor.EndpointMetadata).Body, json, sent);

        foreach (var (name, component) in document.Components!.Schemas!.Where(each => _named.ContainsKey(each.Key)))
        {
            var info = _named[name];
            var schema = (OpenApiSchema)component;
            schema.Type &= ~JsonSchemaType.Null;
            schema.Default = null;
            Spell(schema, info.Type);
            foreach (var field in info.Properties.Where(each => schema.Properties?.ContainsKey(each.Name) == true))
            {
                schema.Properties![field.Name] = Used(
                    schema.Properties[field.Name],
                    field.PropertyType,
                    field.IsGetNullable,
                    json
                );
                // What only we write has every field, not only those that its constructor needs.
                if (!sent.Contains(info.Type) && field.ShouldSerialize is null)
                    (schema.Required ??= new HashSet<string>()).Add(field.Name);
            }
        }

        return Task.CompletedTask;
    }

    private static Type Plain(Type type) => Nullable.GetUnderlyingType(type) ?? type;

    private static void Spell(OpenApiSchema schema, Type type)
    {
        if (Spellings.TryGetValue(type, out var spelling))
        {
            (schema.Type, schema.Format, schema.Description) = spelling;
            schema.Pattern = null;
        }
        else if (type.IsEnum)
        {
            schema.Type = JsonSchemaType.String;
            schema.Enum =
            [
                .. Enum.GetNames(type).Select(name => (JsonNode)JsonNamingPolicy.KebabCaseLower.ConvertName(name)),
            ];
        }
        else if ((schema.Type & (JsonSchemaType.Integer | JsonSchemaType.Number)) > 0)
        {
            // A number in quotes is read too, but never written.
            schema.Type &= ~JsonSchemaType.String;
            schema.Pattern = null;
        }
    }

    private static IOpenApiSchema Used(IOpenApiSchema use, Type type, bool mayBeNull, JsonSerializerOptions json)
    {
        if ((use as OpenApiSchema)?.OneOf?.OfType<OpenApiSchemaReference>().ToList() is [var wrapped])
            use = wrapped;
        if (use is not OpenApiSchema schema)
            return mayBeNull
                ? new OpenApiSchema { OneOf = [new OpenApiSchema { Type = JsonSchemaType.Null }, use] }
                : use;

        Spell(schema, Plain(type));
        schema.Type = mayBeNull ? schema.Type | JsonSchemaType.Null : schema.Type & ~JsonSchemaType.Null;
        // Generators take a field with a default for one that is always there.
        if (mayBeNull)
            schema.Default = null;
        if (json.GetTypeInfo(Plain(type)) is { ElementType: { } element } many)
        {
            var each = (many.Kind == JsonTypeInfoKind.Dictionary ? schema.AdditionalProperties : schema.Items)
                ?? new OpenApiSchema();
            each = Used(each, element, element != Plain(element), json);
            if (many.Kind == JsonTypeInfoKind.Dictionary)
                schema.AdditionalProperties = each;
            else
                schema.Items = each;
        }

        return schema;
    }

    private static void Reach(Type? type, JsonSerializerOptions json, HashSet<Type> reached)
    {
        if (type is null || Spellings.ContainsKey(Plain(type)) || !reached.Add(Plain(type)))
            return;
        var info = json.GetTypeInfo(Plain(type));
        foreach (
            var inner in info
                .Properties.Where(each => each.Get is not null)
                .Select(each => each.PropertyType)
                .Append(info.ElementType)
        )
            Reach(inner, json, reached);
    }
}
