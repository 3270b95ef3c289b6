using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Outages;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.Releases;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using NodaTime;

namespace CrrScheduler.Operations.Markets.Models;

/// <summary>
/// Releases the network model. Version 0 has no outages, 1 lists them for review, 2 applies them, and 3 adds the
/// set-asides. The annual process has one release, with its long outages applied.
/// </summary>
internal sealed class ReleaseStep(
    CrrDb db,
    FileStore files,
    MarketInputs inputs,
    OutageReview outages,
    ReleasedModels released,
    Outbox outbox,
    IClock clock
) : StepAction
{
    public override bool CarriesOut(ProcessId process, string step) =>
        step is Steps.Fnm or Steps.FnmV0 or Steps.FnmV1 or Steps.FnmV2 or Steps.FnmV3;

    public override async Task<string> ApplyAsync(Step step)
    {
        var process = step.Process;
        var version = step.Name;
        var revision = await released.NextRevisionAsync(process, version);
        var outcome = "";
        foreach (var (period, tou) in (await inputs.CalendarAsync()).SlotsOf(process))
        {
            (var model, var listed, outcome) = await ContentAsync(process, version, period, tou);
            BadInputException.ThrowIfAny(ModelSummary.Of(model).Faults());
            var folder = new FileSet([.. ModelFiles.Write(model).Files, AllowedLocations(model), .. listed]);
            db.Add(
                new Release(
                    process,
                    version,
                    revision,
                    period,
                    tou,
                    await files.PutAsync(folder),
                    clock.GetCurrentInstant()
                )
            );
        }

        var news =
            revision == 1 ? "is released" : $"is reissued as revision {revision}, which replaces the earlier one";
        outbox.NotifyEveryone(
            $"{step.Id}/{revision}",
            Topic.Releases,
            $"{step.Title} {news}",
            $"{outcome} Those who signed the non-disclosure agreement can download it.",
            new(NoticeEvent.ModelReleased, step.Process, step.Name)
        );
        return outcome;
    }

    private async Task<(NetworkModel Model, InputFile[] Listed, string Outcome)> ContentAsync(
        ProcessId process,
        string version,
        MarketPeriod period,
        TimeOfUse tou
    )
    {
        if (version == Steps.FnmV3)
            return (
                await released.ForAsync((await released.MarketsAsync(process)).WithSetAsides!, period, tou),
                [],
                "The model has the set-asides applied."
            );
        var calendar = await inputs.CalendarAsync();
        if (version == Steps.FnmV0)
            return (await OfferAsync([]), [], "The model has no planned outages.");

        var selected = await outages.SelectedAsync(process, period);
        InputFile[] list = [OutageFile.Write("planned-outages.csv", selected)];
        return version == Steps.FnmV1
            ? (await OfferAsync([]), list, $"Outages listed for review: {selected.Count}.")
            : (
                await OfferAsync(selected),
                list,
                process.IsAnnual ? "The model has the long outages applied." : $"Outages applied: {selected.Count}."
            );

        async Task<NetworkModel> OfferAsync(IReadOnlyList<PlannedOutage> applied) =>
            OfferedModel.For(
                new MarketName(process, Stage.Tier1),
                PeriodModel.For(await inputs.ModelAsync(), calendar.HoursOf(period, tou), calendar.TimesOfUse),
                await inputs.RulesAsync(),
                applied,
                []
            );
    }

    private static InputFile AllowedLocations(NetworkModel model)
    {
        var map = new LocationMap(model);
        var sources = map.Sources.ToHashSet();
        var sinks = map.Sinks.ToHashSet();
        return new InputFile(
            "allowed-locations.csv",
            CsvFile.Write(
                Table.Of("location,type,source,sink", sources.Union(sinks).Order(StringComparer.Ordinal), name =>
                    [name, map.TypeOf(name), sources.Contains(name), sinks.Contains(name)]
                )
            )
        );
    }
}
