using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Web;

namespace CrrScheduler.Api;

internal sealed class TaskRoutes : IApiRoutes
{
    public void Map(ApiGroups api)
    {
        api.Operator.MapGet("/tasks", (TaskDesk tasks) => tasks.OpenAsync())
            .WithSummary("The desk's own tasks that are still to be ticked off, the earliest first.");
        api.Operator.MapPost(
                "/steps/{process}/{name}/tick",
                async (TaskDesk tasks, Caller caller, string process, string name, Tick body) =>
                    new Ticked(await tasks.TickAsync($"{process}/{name}", caller.Actor, caller.Role, body.Note))
            )
            .WithSummary("Ticks one of the desk's own tasks off, for a user who has its role.");
    }

    internal sealed record Tick(string Note);

    internal sealed record Ticked(string Outcome);
}
