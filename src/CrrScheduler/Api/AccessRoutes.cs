using CrrScheduler.Operations.Access;
using CrrScheduler.Web.Access;

namespace CrrScheduler.Api;

internal sealed class AccessRoutes : IApiRoutes
{
    public void Map(ApiGroups api) =>
        api.Account.MapGet("/me", (Caller caller) => new UserView(caller.Actor, caller.Role, caller.Employer))
            .WithSummary("Whom the key stands for.");

    internal sealed record UserView(string Name, Role Role, string? Participant);
}
