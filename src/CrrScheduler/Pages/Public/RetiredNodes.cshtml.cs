using CrrScheduler.Operations.AfterMarket.GridChanges;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Public;

[Menu("Retired nodes", 80)]
internal sealed class RetiredNodesPage(RetirementDesk desk) : SitePage
{
    public List<RetiredNode> Nodes { get; private set; } = [];

    public IActionResult OnGetCsv() => Download.Csv("retired-nodes", RetirementDesk.Mapping(Nodes));

    protected override async Task LoadAsync() => Nodes = await desk.AllAsync();
}
