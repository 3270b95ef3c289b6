using CrrScheduler.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Account;

internal sealed class SignOutPage : SitePage
{
    public Task<IActionResult> OnPostAsync() => ActAsync(HttpContext.SignOutAsync, "You are signed out.", then: "/");
}
