using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Web;
using NodaTime;

namespace CrrScheduler.Api;

/// <summary>A key can end access but never grant it, so that one that leaks cannot outlive its revocation.</summary>
internal sealed class AccessRoutes : IApiRoutes
{
    public void Map(ApiGroups api)
    {
        api.Account.MapGet("/me", (Caller caller) =>
                new UserView(caller.Actor, caller.Role, caller.ActsFor, Disabled: false)
            )
            .WithSummary("Whom the key stands for.");
        api.Account.MapGet("/keys", async (ApiKeys keys, Caller caller, Paging paging) =>
                paging
                    .Take(await keys.ListAsync(caller.Actor))
                    .Select(key => new KeyView(key.Id, key.Label, key.CreatedAt, key.RevokedAt))
            )
            .WithSummary("Your API keys.");
        api.Account.MapDelete("/keys/{id}", (ApiKeys keys, Caller caller, string id) =>
                keys.RevokeAsync(id, caller.Actor, caller.Actor)
            )
            .WithSummary("Revokes one of your keys.");
        api.Admin.MapGet("/users", async (Users users, Paging paging) =>
                paging
                    .Take(await users.AllAsync())
                    .Select(user => new UserView(user.Name, user.Role, user.ParticipantId, user.Disabled))
            )
            .WithSummary("Everyone who has an account.");
        api.Admin.MapPost("/users/{name}/disable", (Users users, Caller caller, string name) =>
                users.SetDisabledAsync(name, true, caller.Actor)
            )
            .WithSummary("Ends a user's sessions and stops their keys.");
    }

    internal sealed record UserView(string Name, Role Role, string? Participant, bool Disabled);

    internal sealed record KeyView(string Id, string Label, Instant CreatedAt, Instant? RevokedAt);
}
