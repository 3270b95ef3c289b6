using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Public;

// It changes nothing, and must also be able to report a form whose token was refused.
[IgnoreAntiforgeryToken]
internal sealed class ProblemPage : SitePage
{
    protected override Task LoadAsync()
    {
        if (Response.StatusCode == StatusCodes.Status200OK)
            Response.StatusCode = StatusCodes.Status404NotFound;
        return Task.CompletedTask;
    }
}
