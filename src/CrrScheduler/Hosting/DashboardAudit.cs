using CrrScheduler.Operations.Workflow;
using Hangfire;
using Hangfire.Common;
using Hangfire.States;

namespace CrrScheduler.Hosting;

/// <summary>
/// Every button of Hangfire's dashboard acts through the client that this factory gives it, once the request has passed
/// authorization and antiforgery. So this is the one place where a press gets its admin's name.
/// </summary>
internal sealed class DashboardAudit(IHttpContextAccessor requests) : IBackgroundJobClientFactory, IBackgroundJobClient
{
    public IBackgroundJobClient GetClient(JobStorage storage) => this;

    public bool ChangeState(string jobId, IState state, string? expectedState)
    {
        var request = requests.HttpContext!;
        var buttons = request.RequestServices.GetRequiredService<DashboardActions>();
        // Hangfire's client is synchronous.
        return buttons.PressAsync(request.User.Identity!.Name!, jobId, state, expectedState).GetAwaiter().GetResult();
    }

    public string Create(Job job, IState state) =>
        throw new NotSupportedException("Jobs come from steps, not from the dashboard.");
}
