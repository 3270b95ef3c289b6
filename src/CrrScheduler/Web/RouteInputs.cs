using System.Text.Json;
using Microsoft.AspNetCore.Http.Metadata;

namespace CrrScheduler.Web;

/// <summary>What a route's handler takes, read from its endpoint's metadata.</summary>
internal sealed class RouteInputs(IEnumerable<object> metadata)
{
    /// <summary>The type that a JSON body is read as.</summary>
    public Type? Body => metadata.OfType<IAcceptsMetadata>().LastOrDefault()?.RequestType;

    /// <summary>Those that are read from one text: a part of the path, or of the query.</summary>
    public IEnumerable<RouteInput> Values =>
        All.Where(each =>
                each.HasTryParse && !each.HasBindAsync
                || each.ParameterInfo.ParameterType == typeof(string)
                // The framework does not say how a member of an [AsParameters] record is read.
                || each.ParameterInfo.GetCustomAttributes(inherit: true).OfType<IFromQueryMetadata>().Any()
            )
            .Where(each =>
                !each
                    .ParameterInfo.GetCustomAttributes(inherit: true)
                    .Any(source => source is IFromHeaderMetadata or IFromFormMetadata or IFromBodyMetadata)
            )
            .Select(RouteInput.Of);

    /// <summary>The named parts of a form.</summary>
    public IEnumerable<RouteInput> Parts =>
        All.Where(each =>
                each.ParameterInfo.ParameterType == typeof(IFormFile)
                || each.ParameterInfo.GetCustomAttributes(inherit: true).OfType<IFromFormMetadata>().Any()
            )
            .Select(RouteInput.Of);

    private IEnumerable<IParameterBindingMetadata> All => metadata.OfType<IParameterBindingMetadata>();

    public static RouteInputs Of(HttpContext http) =>
        new(http.GetEndpoint()?.Metadata ?? EndpointMetadataCollection.Empty);

    public bool Has<T>() => All.Any(each => each.ParameterInfo.ParameterType == typeof(T));
}

internal sealed record RouteInput(string Name, Type Type)
{
    public static RouteInput Of(IParameterBindingMetadata bound)
    {
        var parameter = bound.ParameterInfo;
        var name = parameter.GetCustomAttributes(inherit: true).OfType<IFromQueryMetadata>().FirstOrDefault()?.Name;
        return new(
            name ?? JsonNamingPolicy.CamelCase.ConvertName(bound.Name),
            Nullable.GetUnderlyingType(parameter.ParameterType) ?? parameter.ParameterType
        );
    }

    public bool IsNamed(string name) => Name.Equals(name, StringComparison.OrdinalIgnoreCase);
}
