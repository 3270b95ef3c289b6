using System.Text;
using CrrScheduler.Operations.Store;

namespace CrrScheduler.Web;

/// <summary>The one stylesheet and the one script: the site's own, then whatever lies beside a page.</summary>
internal sealed record Asset(string Path, string Type, byte[] Content)
{
    public static Asset Style { get; } = Join(".css", "text/css");

    public static Asset Script { get; } = Join(".js", "text/javascript");

    /// <summary>It changes with the content, so a browser may keep the file for good.</summary>
    public string Address { get; } = $"{Path}?v={FileStore.HashOf(Content)[..12]}";

    private static Asset Join(string extension, string type)
    {
        var assembly = typeof(Asset).Assembly;
        var parts = assembly
            .GetManifestResourceNames()
            .Where(name => name.EndsWith(extension, StringComparison.Ordinal))
            .OrderBy(name => name.Contains(".Pages.", StringComparison.Ordinal))
            .ThenBy(name => name, StringComparer.Ordinal)
            .Select(name =>
            {
                using var reader = new StreamReader(assembly.GetManifestResourceStream(name)!);
                return reader.ReadToEnd();
            });
        return new Asset(
            $"/site{extension}",
            $"{type}; charset=utf-8",
            Encoding.UTF8.GetBytes(string.Join('\n', parts))
        );
    }
}

internal static class Assets
{
    public static void MapAssets(this WebApplication app)
    {
        foreach (var asset in new[] { Asset.Style, Asset.Script })
        {
            app.MapGet(asset.Path, (HttpResponse response) =>
                {
                    response.Headers.CacheControl = "public, max-age=31536000, immutable";
                    return Results.Bytes(asset.Content, asset.Type);
                })
                .OpenTo(AccessLevel.Public)
                .ExcludeFromDescription();
        }
    }
}
