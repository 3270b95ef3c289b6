using System.Text.Json;
using CrrScheduler.Web.Access;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc.ApplicationModels;

namespace CrrScheduler.Web;

/// <summary>A page's folder decides who may see it, and its path gives its address.</summary>
internal sealed class PageFolders : IPageRouteModelConvention
{
    public void Apply(PageRouteModel model)
    {
        var audience = Audiences.OfPage(model.ViewEnginePath);
        foreach (var selector in model.Selectors)
        {
            selector.EndpointMetadata.Add(
                audience == Audience.Public ? new AllowAnonymousAttribute() : new AuthorizeAttribute($"{audience}")
            );
            var route = selector.AttributeRouteModel!;
            route.Template = string.Join(
                '/',
                route
                    .Template!.Split('/')
                    .SkipWhile(segment => segment is nameof(Audience.Public) or nameof(Audience.Holders))
                    .Select(segment =>
                        segment.All(char.IsLetterOrDigit)
                            ? JsonNamingPolicy.KebabCaseLower.ConvertName(segment)
                            : segment
                    )
            );
        }
    }
}
