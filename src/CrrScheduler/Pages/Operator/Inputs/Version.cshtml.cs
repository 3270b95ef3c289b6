using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Edges.Inputs;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator.Inputs;

internal sealed class VersionPage(InputVersions versions) : InputPage
{
    [FromRoute]
    public int Number { get; set; }

    public ListedVersion Version { get; private set; } = null!;

    public IReadOnlyList<InputDifference> Differences { get; private set; } = [];

    private InputKind Kind => InputKinds.Parse(RouteData.Values["input"] as string);

    public Task<IActionResult> OnPostAsync() => PreviewAsync(desk => desk.ProposeRestoringAsync(Kind, Number));

    protected override async Task LoadAsync()
    {
        Version = await versions.GetAsync(Kind, Number);
        Differences = await versions.DifferencesAsync(Version);
    }
}
