using System.Text.Json;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc.ApplicationModels;

namespace CrrScheduler.Web;

/// <summary>A page's folder decides who may see it, and its path gives its address.</summary>
internal sealed class PageFolders : IPageRouteModelConvention
{
    public void Apply(PageRouteModel model)
    {
        var access = AccessLevels.OfPage(model.ViewEnginePath);
        foreach (var selector in model.Selectors)
        {
            selector.EndpointMetadata.Add(
                access == AccessLevel.Public ? new AllowAnonymousAttribute() : new AuthorizeAttribute($"{access}")
            );
            var route = selector.AttributeRouteModel!;
            route.Template = string.Join(
                '/',
                route
                    .Template!.Split('/')
                    .SkipWhile(segment => segment is nameof(AccessLevel.Public) or nameof(AccessLevel.Holders))
                    .Select(segment =>
                        segment.All(char.IsLetterOrDigit)
                            ? JsonNamingPolicy.KebabCaseLower.ConvertName(segment)
                            : segment
                    )
            );
        }
    }
}
