using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Outages;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Store;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;
using NodaTime;

namespace CrrScheduler.Pages.Operator;

[Menu("Outages", 25)]
internal sealed class OutagesPage(MarketInputs inputs, OutageReview review, ScheduleStatus board, FileStore files)
    : InputPage
{
    [FromQuery(Name = "process")]
    public string? Wanted { get; set; }

    public InputVersion? InForce { get; private set; }

    public IReadOnlyList<Fault> FileFaults { get; private set; } = [];

    public IReadOnlyList<ProcessId> Processes { get; private set; } = [];

    public ProcessId Process { get; private set; }

    public IReadOnlyList<ListedOutage> Outages { get; private set; } = [];

    public bool IsReleased { get; private set; }

    public int MinDays { get; private set; }

    public Task<IActionResult> OnPostUploadAsync(IFormFile? file, int? basis) =>
        PreviewAsync(desk => desk.ProposeAsync(InputKind.Outages, [file.Read()], basis));

    /// <param name="shown">The outages on the form. Only those whose box changed become the operator's choices.</param>
    public Task<IActionResult> OnPostChooseAsync(string[] shown, string[] applied, string reason) =>
        ActAsync(async () =>
        {
            var changed = await review.ChooseAsync(
                Parse(Wanted),
                shown.Distinct().ToDictionary(id => id, id => applied.Contains(id)),
                Because(reason)
            );
            return changed == 0
                ? "Nothing differs from the list as it was."
                : $"{Show.Count(changed, "outage")} changed.";
        });

    public async Task<IActionResult> OnGetFileAsync() =>
        Download.Of(
            (
                await files.FolderAsync(
                    (
                        await inputs.CurrentAsync(InputKind.Outages)
                        ?? throw new BadInputException(FaultCodes.NotFound, "outages", "no file is loaded")
                    ).Folder
                )
            ).Files.Single()
        );

    public IActionResult OnGetTemplate() =>
        Download.Csv("planned-outages", OutageFile.Template(ProcessId.Monthly(Today.Year, Today.Month).Next.Next.Term));

    protected override async Task LoadAsync()
    {
        InForce = await inputs.CurrentAsync(InputKind.Outages);
        FileFaults = await review.FaultsAsync();
        MinDays = (await inputs.RulesAsync()).Outages.MinDays;
        var planned = await board.DuringAsync(Now, Instant.Add(Now, Duration.FromDays(730)));
        var next = planned.FirstOrDefault(step => step is { ReadsOutages: true, FinishedAt: null })
            ?? (planned.Count > 0 ? planned[^1] : null);
        Process = Wanted is null ? next?.Process ?? ProcessId.Monthly(Today.Year, Today.Month).Next : Parse(Wanted);
        Processes =
        [
            .. planned.Select(step => step.Process).Append(Process).Distinct().OrderBy(process => process.Term.Start),
        ];
        IsReleased = await review.IsReleasedAsync(Process);
        Outages = FileFaults.Count > 0 ? [] : await review.ListAsync(Process);
    }

    private static ProcessId Parse(string? name) =>
        ProcessId.TryParse(name, out var process)
            ? process
            : throw new BadInputException("process", "expected one such as 2027-03");
}
