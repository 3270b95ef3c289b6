using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Edges.Inputs;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator.Inputs;

internal sealed class VersionsPage(InputVersions versions) : InputPage
{
    public InputKind Kind => InputKinds.Parse(RouteData.Values["input"] as string);

    public Paged<ListedVersion> Versions { get; private set; } = Paged<ListedVersion>.Empty;

    public int InForce { get; private set; }

    public Task<IActionResult> OnPostAsync(IFormFile? file, int? basis) =>
        PreviewAsync(desk => desk.ProposeAsync(Kind, [file.Read()], basis));

    public async Task<IActionResult> OnGetFilesAsync(int? number)
    {
        var version = await versions.GetAsync(Kind, number);
        return Download.Of($"{Table.Text(Kind)}-{version.Number}", await versions.FilesAsync(version));
    }

    protected override async Task LoadAsync()
    {
        var all = await versions.ListAsync(Kind);
        InForce = all.FirstOrDefault()?.Number ?? 0;
        Versions = Paging.Take(all);
    }
}
