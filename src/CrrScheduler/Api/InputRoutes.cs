using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files.Cases;
using CrrScheduler.Market;
using CrrScheduler.Market.Releases;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Edges.Inputs;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Markets.Reissuing;
using CrrScheduler.Operations.Store;
using CrrScheduler.Web;
using NodaTime;

namespace CrrScheduler.Api;

internal sealed class InputRoutes : IApiRoutes
{
    public void Map(ApiGroups api)
    {
        MapModels(api.Operator);
        MapOutages(api.Operator);
        MapSettings(api.Operator);
        MapParticipants(api.Operator);
        MapVersions(api.Operator.MapGroup("/inputs"));
        api.Operator.MapPut("/imported-holdings", Setting(InputKind.Holdings))
            .WithSummary("Replaces the whole list of imported CRRs, through the ledger's gate.");
    }

    private static void MapVersions(RouteGroupBuilder routes)
    {
        routes
            .MapGet("", (InputVersions versions) => versions.InForceAsync())
            .WithSummary("The version in force of each input.");
        routes
            .MapGet("/{input}/versions", async (InputVersions versions, Paging paging, string input) =>
                paging.Take(await versions.ListAsync(InputKinds.Parse(input)))
            )
            .WithSummary("An input's versions, the newest first, with who set each and why.");
        routes
            .MapGet(
                "/{input}/versions/{number:int}/differences",
                async (InputVersions versions, Paging paging, string input, int number, int? since) =>
                    paging.Take(
                        await versions.DifferencesAsync(await versions.GetAsync(InputKinds.Parse(input), number), since)
                    )
            )
            .WithSummary("Old and new values, against the version before it unless another is named.");
        routes
            .MapGet("/{input}/versions/{number:int}/files", async (InputVersions versions, string input, int number) =>
                Download.Of(
                    $"{input}-{number}",
                    await versions.FilesAsync(await versions.GetAsync(InputKinds.Parse(input), number))
                )
            )
            .WithSummary("A version as a file, or a zip of them.");
        routes
            .MapPost(
                "/{input}/versions/{number:int}/restore",
                (InputDesk desk, [AsParameters] ChangeTerms terms, string input, int number) =>
                    desk.RestoreAsync(InputKinds.Parse(input), number, terms.Request)
            )
            .WithSummary("Goes back to a version, as a new one. It needs a reason.");
    }

    private static void MapModels(RouteGroupBuilder routes)
    {
        routes
            .MapGet("/models", async (ModelVersions versions, Paging paging) =>
                paging
                    .Take(await versions.AllAsync())
                    .Select(version => new ModelView(version.Name, version.Title, version.At))
            )
            .WithSummary("Every base model and release.");
        routes
            .MapGet("/models/files", async (ModelVersions versions, FileStore files, string name) =>
                Download.Zip(name, await files.FolderAsync((await versions.FindAsync(name)).Folder))
            )
            .WithSummary("A model's files, zipped.");
        routes
            .MapGet("/models/differences", async (ModelVersions versions, Paging paging, string before, string after) =>
                paging.Take(await versions.CompareAsync(before, after))
            )
            .WithSummary("What differs between two models.");
        routes
            .MapPut("/models/base", async (InputDesk desk, [AsParameters] ChangeTerms terms, Upload upload) =>
            {
                var proposal = await desk.ProposeAsync(InputKind.NetworkModel, [upload.File]);
                var model = ModelSummary.Of(ModelFiles.Read(proposal.Content));
                var change = await desk.ChangeAsync(proposal, terms.Request);
                return new LoadedModel(
                    model.Buses,
                    model.Branches,
                    model.BranchLimits,
                    model.InterfaceLimits,
                    model.Contingencies,
                    model.Locations,
                    change
                );
            })
            .WithSummary("Replaces the base model, from a zip, and counts what it holds.");
        routes
            .MapPost(
                "/models/{process}/{version}/reissue",
                async (ModelReissues reissues, Caller caller, ProcessId process, string version, Reissue body) =>
                    new Reissued(
                        await reissues.ReissueAsync(
                            process,
                            version,
                            new OutageChanges(body.AddOutages ?? [], body.RemoveOutages ?? []),
                            caller.Because(body.Reason)
                        )
                    )
            )
            .WithSummary("Releases a version again, as a new revision.");
    }

    private static void MapOutages(RouteGroupBuilder routes)
    {
        routes
            .MapPut("/outages", Setting(InputKind.Outages))
            .WithSummary("Replaces the whole list of planned outages.");
        routes
            .MapGet("/outages/{process}", async (OutageReview review, Paging paging, ProcessId process) =>
                paging.Take(await review.ListAsync(process))
            )
            .WithSummary("The outages in a process's term, and which its model applies.");
        routes
            .MapPost(
                "/outages/{process}/choices",
                (OutageReview review, Caller caller, ProcessId process, Choice body) =>
                    review.ChooseAsync(process, body.Outage, body.Applied, caller.Because(body.Reason))
            )
            .WithSummary("Adds an outage to a month's model, or leaves it out.");
    }

    private static void MapSettings(RouteGroupBuilder routes)
    {
        routes.MapGet("/rules", (MarketInputs inputs) => inputs.RulesAsync()).WithSummary("The market's rules.");
        routes.MapPatch("/rules", Setting(InputKind.Rules)).WithSummary("Changes the rules that the JSON names.");
        routes
            .MapGet("/settings", (MarketInputs inputs) => inputs.SettingsAsync())
            .WithSummary("How the workflow is run.");
        routes
            .MapPatch("/settings", Setting(InputKind.Settings))
            .WithSummary("Changes the settings that the JSON names.");
        routes
            .MapGet("/rules/explained", async (MarketInputs inputs) =>
                ExplainedSetting.AllOf(await inputs.RulesAsync(), MarketRules.Default)
            )
            .WithSummary("Each rule with its default, its unit and a line of help.");
        routes
            .MapGet("/settings/explained", async (MarketInputs inputs) =>
                ExplainedSetting.AllOf(await inputs.SettingsAsync(), await inputs.DefaultSettingsAsync())
            )
            .WithSummary("Each setting with its default, its unit and a line of help.");
    }

    private static void MapParticipants(RouteGroupBuilder routes)
    {
        routes
            .MapGet("/participants", async (Roster roster, Paging paging) => paging.Take(await roster.AllAsync()))
            .WithSummary("Every participant.");
        routes
            .MapPost(
                "/participants",
                (InputDesk desk, ParticipantsEditor editor, [AsParameters] ChangeTerms terms, NewParticipant body) =>
                    SaveAsync(desk, terms, body.Id.Trim(), () =>
                        editor.ProposeNewAsync(
                            body.Id,
                            body.Kind,
                            new(body.Name, body.Laps, body.Registered, body.SignedNda)
                        )
                    )
            )
            .WithSummary("Adds a participant.");
        routes
            .MapPatch(
                "/participants/{id}",
                (
                    InputDesk desk,
                    ParticipantsEditor editor,
                    [AsParameters] ChangeTerms terms,
                    string id,
                    ParticipantDetails body
                ) => SaveAsync(desk, terms, id, () => editor.ProposeChangeAsync(id, body))
            )
            .WithSummary("Changes the details that are given.");
        routes
            .MapPatch("/participants", Setting(InputKind.Participants))
            .WithSummary("Adds or changes the participants that a file lists.");
    }

    private static Func<InputDesk, ChangeTerms, Upload, Task<InputChange>> Setting(InputKind kind) =>
        (InputDesk desk, [AsParameters] ChangeTerms terms, Upload upload) =>
            desk.SetAsync(kind, [upload.File], terms.Request);

    private static async Task<SavedParticipant> SaveAsync(
        InputDesk desk,
        ChangeTerms terms,
        string id,
        Func<Task<InputProposal>> propose
    )
    {
        InputProposal? proposal = null;
        var change = await desk.ChangeAsync(async () => proposal = await propose(), terms.Request);
        var saved = InputFormats.ParticipantsIn(proposal!.Content).Single(each => each.Id == id);
        return new(saved.Id, saved.Name, saved.Kind, saved.Laps, saved.Registered, saved.SignedNda, change);
    }

    internal sealed record LoadedModel(
        int Buses,
        int Branches,
        int BranchLimits,
        int InterfaceLimits,
        int Contingencies,
        int Locations,
        InputChange Change
    );

    internal sealed record SavedParticipant(
        string Id,
        string Name,
        ParticipantKind Kind,
        string[] Laps,
        bool Registered,
        bool SignedNda,
        InputChange Change
    );

    internal sealed record ModelView(string Name, string Title, Instant Since);

    internal sealed record Reissue(string Reason, string[]? AddOutages = null, string[]? RemoveOutages = null);

    internal sealed record Reissued(int Revision);

    internal sealed record Choice(string Outage, bool Applied, string Reason);

    internal sealed record NewParticipant(
        string Id,
        ParticipantKind Kind,
        string Name,
        string[]? Laps = null,
        bool Registered = false,
        bool SignedNda = false
    );
}
