using CrrScheduler.Web;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace CrrScheduler.Api;

/// <summary>The OpenAPI document. Clients are generated from it, so it says exactly what the routes take and give.</summary>
internal static class Description
{
    public static void Configure(OpenApiOptions openApi)
    {
        var schemas = new SchemaDescriptions();
        openApi.CreateSchemaReferenceId = schemas.NameOf;
        openApi
            .AddSchemaTransformer(schemas)
            .AddOperationTransformer(RouteDescriptions.DescribeAsync)
            .AddDocumentTransformer(schemas)
            .AddDocumentTransformer(IntroduceAsync);
    }

    private static Task IntroduceAsync(
        OpenApiDocument document,
        OpenApiDocumentTransformerContext context,
        CancellationToken cancel
    )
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
            [RouteDescriptions.Key] = new OpenApiSecurityScheme
            {
                Type = SecuritySchemeType.Http,
                Scheme = "bearer",
                Description = "An API key.",
            },
        };
        return Task.CompletedTask;
    }
}
