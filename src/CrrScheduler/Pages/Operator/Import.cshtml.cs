using CrrScheduler.Market;
using CrrScheduler.Operations.Edges.Import;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator;

[Menu("Import a folder", 75)]
internal sealed class ImportPage(UploadedImports imports) : SitePage
{
    public ImportReport? Report { get; private set; }

    /// <summary>Names the folder that was checked, until it is imported.</summary>
    public string? Token { get; private set; }

    public Task<IActionResult> OnPostCheckAsync(IFormFileCollection upload) =>
        TryAsync(async () =>
        {
            // A browser names each file of a folder by its path, and sends a nameless file for a field that is left empty.
            var files = upload
                .Where(file => file.FileName.Length > 0)
                .Select(file => file.Read() with { Name = file.FileName })
                .ToList();
            if (files.Count == 0)
                throw new BadInputException("folder", "choose a folder, or a zip of one");
            (Token, Report) = await imports.CheckAsync(files, Actor);
            return Page();
        });

    public Task<IActionResult> OnPostImportAsync(string token, string reason) =>
        TryAsync(async () =>
        {
            var report = await imports.ImportAsync(token, Because(reason));
            return Done(
                $"The folder is imported: {Show.Count(report.Counts.Count, "part")}. Below is what the coming processes still lack.",
                then: "/operator/processes"
            );
        });
}
