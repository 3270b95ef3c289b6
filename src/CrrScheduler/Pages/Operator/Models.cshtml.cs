using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Cases;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Store;
using CrrScheduler.Simulation;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator;

[Menu("Network models", 20)]
internal sealed class ModelsPage(ModelVersions versions, FileStore files) : InputPage
{
    private const int TemplateBuses = 24;

    public ModelVersion? Base { get; private set; }

    public NetworkModel? Network { get; private set; }

    /// <summary>The first model of each revision: its other periods and times of use are on the differences page.</summary>
    public Paged<ModelVersion> Releases { get; private set; } = Paged<ModelVersion>.Empty;

    public Task<IActionResult> OnPostAsync(IFormFileCollection upload, int? basis) =>
        PreviewAsync(desk =>
            desk.ProposeAsync(InputKind.NetworkModel, [.. upload.DefaultIfEmpty().Select(file => file.Read())], basis)
        );

    public async Task<IActionResult> OnGetDownloadAsync(string name) =>
        Download.Zip(name, await files.FolderAsync((await versions.FindAsync(name)).Folder));

    public IActionResult OnGetTemplate() =>
        Download.Zip(
            "simulated-model",
            ModelFiles.Write(Scenario.Generated([new(Today.Year, Today.Month)], seed: 1, TemplateBuses).Model)
        );

    protected override async Task LoadAsync()
    {
        var all = await versions.AllAsync();
        Base = all.FirstOrDefault(version => version.Release is null);
        Network = Base is null ? null : await versions.ReadAsync(Base);
        Releases = Paging.Take([
            .. all.Where(version => version.Release is not null)
                .DistinctBy(version => (version.Release!.Process, version.Release.Version, version.Release.Revision)),
        ]);
    }
}
