using CrrScheduler.Operations.Edges.Inputs;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Operator.Inputs;

[Menu("Input versions", 86)]
internal sealed class InputsPage(InputVersions versions) : SitePage
{
    public List<ListedVersion> InForce { get; private set; } = [];

    protected override async Task LoadAsync() => InForce = await versions.InForceAsync();
}
