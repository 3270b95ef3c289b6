using System.IO.Compression;
using CrrScheduler.Files;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using Microsoft.Extensions.DependencyInjection;

namespace CrrScheduler.Operations.Edges.Import;

/// <summary>An import from a browser or the API. The upload is kept, so that what was checked is what is imported.</summary>
internal sealed class UploadedImports(CrrDb db, FileStore files, IServiceProvider services)
{
    private const string Place = "the uploaded folder";

    /// <returns>The token that <see cref="ImportAsync"/> takes, and what it would do.</returns>
    public async Task<(string Token, ImportReport Report)> CheckAsync(IReadOnlyList<InputFile> uploads, string actor)
    {
        var folder = UploadedFolder.WithPaths(uploads);
        var report = await RunAsync(folder, isDryRun: true, actor);
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var file in folder)
            {
                using var entry = zip.CreateEntry(file.Name, CompressionLevel.Fastest).Open();
                entry.Write(file.Content.Span);
            }
        }
        return (await files.PutAsync(bytes.ToArray()), report);
    }

    public async Task<ImportReport> ImportAsync(string token, Decision decision) =>
        await db.Set<StoredFile>().AnyAsync(file => file.Hash == token)
            ? await RunAsync(
                UploadedFolder.WithPaths([
                    await files.FileAsync(token, "upload.zip") with
                    {
                        Remarks = FileRemarks.Current,
                    },
                ]),
                isDryRun: false,
                decision.Actor,
                $"{Place} ({decision.Reason})"
            )
            : throw new BadInputException(FaultCodes.StalePreview, Place, "it has not been checked; choose it again");

    /// <param name="folder">Files named by their paths.</param>
    public Task<ImportReport> RunAsync(
        IReadOnlyList<InputFile> folder,
        bool isDryRun,
        string actor,
        string place = Place,
        bool force = false
    )
    {
        var import = services.GetRequiredService<MarketImport>();
        import.Force = force;
        return import.RunAsync(new MarketFolder(FileTree.Of(folder), place), isDryRun, actor);
    }
}
