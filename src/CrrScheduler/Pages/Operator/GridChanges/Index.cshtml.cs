using CrrScheduler.Api;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Retirement;
using CrrScheduler.Operations.AfterMarket.GridChanges;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator.GridChanges;

[Menu("Grid changes", 45)]
internal sealed class IndexPage(CrrDb db, MerchantDesk merchant, RetirementDesk retirements) : SitePage
{
    private const int NeighboursShown = 8;

    /// <summary>The node whose retirement is being proposed.</summary>
    [FromQuery]
    public string? Node { get; set; }

    public IReadOnlyList<Neighbour> Neighbours { get; private set; } = [];

    public List<ProcessId> Months { get; private set; } = [];

    public List<MerchantProject> Projects { get; private set; } = [];

    public IActionResult OnGetTemplate() =>
        Download.Csv(
            "nominations",
            new Table(
                ["id", "tou", "source", "sink", "mw", "hedge"],
                [
                    ["N1", "on", "SOURCE_NAME", "SINK_NAME", 25, "option"],
                ]
            ).AsExample()
        );

    public Task<IActionResult> OnPostRegisterAsync(UpgradeForm form, IFormFileCollection upload) =>
        ActAsync(
            () =>
                form.RegisterAsync(merchant, upload.DefaultIfEmpty().Select(file => file.Read()), Because(form.Reason)),
            "The upgrade waits for its run."
        );

    public Task<IActionResult> OnPostWithdrawAsync(string? name, string? reason) =>
        ActAsync(() => merchant.WithdrawAsync(name ?? "", Because(reason)), "The upgrade is withdrawn.");

    public Task<IActionResult> OnPostRetireAsync(
        string? replacement,
        string? month,
        bool gridChanged,
        string? reason
    ) =>
        ActAsync(
            () =>
                retirements.ConfirmAsync(
                    Node ?? "",
                    replacement ?? "",
                    ProcessId.TryParse(month, out var id) ? id : throw new BadInputException("month", "choose a month"),
                    gridChanged,
                    Because(reason)
                ),
            "The retirement is confirmed, and the mapping is published.",
            then: "/retired-nodes"
        );

    protected override async Task LoadAsync()
    {
        Projects = await merchant.AllAsync();
        Months =
        [
            .. (await PendingSteps.ReadAsync(db))
                .Steps.Where(step => step.Name == Steps.GridChanges)
                .Select(step => step.Process),
        ];
        try
        {
            Neighbours = string.IsNullOrWhiteSpace(Node)
                ? []
                : [.. (await retirements.ProposeAsync(Node)).Take(NeighboursShown)];
        }
        catch (BadInputException refusal)
        {
            Faults = refusal.Faults;
        }
    }
}
