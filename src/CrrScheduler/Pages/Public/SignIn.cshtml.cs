using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Web;
using CrrScheduler.Web.Access;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Public;

internal sealed class SignInPage(RateLimits limits, Menus menus, IConfiguration settings) : SitePage
{
    [FromQuery]
    public bool Refused { get; set; }

    public bool HasProvider => SingleSignOn.IsSet(settings);

    public Task<IActionResult> OnPostAsync(string name, string password, string? returnUrl) =>
        TryAsync(async () =>
        {
            var user = await limits.CheckPasswordAsync(HttpContext, name, password)
                ?? throw new BadInputException("", "The name or the password is wrong.");
            await HttpContext.StartSessionAsync(user);
            return LocalRedirect(IsOurs(returnUrl) ? returnUrl : StartOf(user));
        });

    public IActionResult OnGetProvider(string? returnUrl) =>
        HasProvider
            ? Challenge(
                new AuthenticationProperties { RedirectUri = IsOurs(returnUrl) ? returnUrl : "/" },
                SingleSignOn.Scheme
            )
            : NotFound();

    private string StartOf(User user) =>
        menus.For(new Caller(user.Id, user.Name, user.Role, user.ParticipantId))[0].First().Address;
}
