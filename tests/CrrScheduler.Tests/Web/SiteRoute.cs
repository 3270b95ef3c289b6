using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Mvc.RazorPages;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Patterns;
using Microsoft.Extensions.DependencyInjection;

namespace CrrScheduler.Tests.Web;

/// <summary>A row of the running site's endpoint table.</summary>
internal sealed record SiteRoute(RouteEndpoint Endpoint)
{
    public static readonly Role?[] Visitors = [null, Role.Participant, Role.Udc, Role.Operator, Role.Admin];

    public string Pattern => "/" + Endpoint.RoutePattern.RawText!.TrimStart('/');

    public string? Page => Endpoint.Metadata.GetMetadata<PageActionDescriptor>()?.ViewEnginePath;

    public IReadOnlyList<string> Methods =>
        Endpoint.Metadata.GetMetadata<IHttpMethodMetadata>()?.HttpMethods ?? ["GET", "POST"];

    /// <summary>Null where the route names none.</summary>
    public AccessLevel? AccessLevel =>
        Endpoint.Metadata.GetMetadata<IAllowAnonymous>() is not null ? CrrScheduler.Web.AccessLevel.Public
        : Enum.TryParse<AccessLevel>(Endpoint.Metadata.GetMetadata<IAuthorizeData>()?.Policy, out var named) ? named
        : null;

    /// <summary>Its address for a published tier, a published auction and an open tier.</summary>
    public IEnumerable<string> Samples =>
        new[] { PopulatedSite.Published, PopulatedSite.Auction, PopulatedSite.Open }
            .Select(market =>
                "/"
                + string.Join(
                    '/',
                    Endpoint.RoutePattern.PathSegments.Select(segment =>
                        string.Concat(
                            segment.Parts.Select(part =>
                                part switch
                                {
                                    RoutePatternLiteralPart literal => literal.Content,
                                    RoutePatternSeparatorPart separator => separator.Content,
                                    RoutePatternParameterPart { IsCatchAll: true } => "",
                                    RoutePatternParameterPart { Name: "market" } => $"{market}",
                                    RoutePatternParameterPart { Name: "process" or "month" } => $"{market.Process}",
                                    RoutePatternParameterPart { Name: "participant" or "holder" } =>
                                        PopulatedSite.Owner,
                                    RoutePatternParameterPart { Name: "period" } => "2027_M03",
                                    RoutePatternParameterPart { Name: "tou" } => "on",
                                    RoutePatternParameterPart { Name: "documentName" } => "v1",
                                    RoutePatternParameterPart { ParameterPolicies: [{ Content: "guid" }] } =>
                                        $"{Guid.Empty}",
                                    _ => "1",
                                }
                            )
                        )
                    )
                )
            )
            .Distinct();

    public static List<SiteRoute> AllOf(TestSite site) =>
        [
            .. site
                .Market.Services.GetRequiredService<EndpointDataSource>()
                .Endpoints.OfType<RouteEndpoint>()
                .Select(each => new SiteRoute(each)),
        ];

    /// <summary>The table in docs/developers/web.md, written out again so that the site is not judged by its own code.</summary>
    public bool Admits(Role? role) =>
        ($"{AccessLevel}", $"{role}")
            is
                ("Public", _)
                or
                ("Account", not "")
                or
                ("Participant", "Participant")
                or
                ("Udc", "Udc")
                or
                ("Holders", "Participant")
                or
                ("Holders" or "Operator", "Operator" or "Admin")
                or
                ("Admin", "Admin");

    public bool Matches(string address) =>
        new Microsoft.AspNetCore.Routing.Template.TemplateMatcher(new(Endpoint.RoutePattern), []).TryMatch(
            address.Split('?')[0],
            []
        );
}
