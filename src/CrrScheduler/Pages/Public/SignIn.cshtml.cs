using CrrScheduler.Market;
using CrrScheduler.Operations.Access;
using CrrScheduler.Web;
using CrrScheduler.Web.Access;
using Microsoft.AspNetCore.Identity;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Public;

internal sealed class SignInPage(Users users, UserManager<User> identity) : SitePage
{
    public Task<IActionResult> OnPostAsync(string name, string password, string? returnUrl) => TryAsync(async () =>
    {
        if (await users.FindAsync(name) is not { Disabled: false } user || !await identity.CheckPasswordAsync(user, password))
            throw new BadInputException("", "The name or the password is wrong.");
        await HttpContext.StartSessionAsync(user);
        return LocalRedirect(Url.IsLocalUrl(returnUrl) ? returnUrl : "/");
    });
}
