using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Market.Releases;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Participants;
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
            .MapPut("/models/base", (MarketInputs inputs, Caller caller, Upload upload) =>
                inputs.LoadModelAsync(ModelFiles.Read(UploadedFolder.Of([upload.File])), caller.Actor)
            )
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
            .MapPut("/outages", (MarketInputs inputs, Caller caller, Upload upload) =>
                inputs.SetOutagesAsync(upload.File, caller.Actor)
            )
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
        routes
            .MapPatch("/rules", async (MarketInputs inputs, Caller caller, Upload upload) =>
                await inputs.SetRulesAsync(SettingsFile.Read(upload.File, await inputs.RulesAsync()), caller.Actor)
            )
            .WithSummary("Changes the rules that the JSON names.");
        routes
            .MapGet("/settings", (MarketInputs inputs) => inputs.SettingsAsync())
            .WithSummary("How the workflow is run.");
        routes
            .MapPatch("/settings", async (MarketInputs inputs, Caller caller, Upload upload) =>
                await inputs.SetSettingsAsync(
                    SettingsFile.Read(upload.File, await inputs.SettingsAsync()),
                    caller.Actor
                )
            )
            .WithSummary("Changes the settings that the JSON names.");
    }

    private static void MapParticipants(RouteGroupBuilder routes)
    {
        routes
            .MapGet("/participants", async (Roster roster, Paging paging) => paging.Take(await roster.AllAsync()))
            .WithSummary("Every participant.");
        routes
            .MapPost("/participants", (ParticipantDesk enrolment, Caller caller, NewParticipant body) =>
                enrolment.AddAsync(
                    body.Id,
                    body.Kind,
                    new(body.Name, body.Laps, body.Registered, body.SignedNda),
                    caller.Actor
                )
            )
            .WithSummary("Adds a participant.");
        routes
            .MapPatch(
                "/participants/{id}",
                (ParticipantDesk enrolment, Caller caller, string id, ParticipantDetails body) =>
                    enrolment.ChangeAsync(id, body, caller.Actor)
            )
            .WithSummary("Changes the details that are given.");
    }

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
