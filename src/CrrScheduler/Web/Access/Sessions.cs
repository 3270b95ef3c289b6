using System.Security.Claims;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Store;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Web.Access;

/// <summary>Pages know a user by a cookie, and the API by a key. Neither takes the other's.</summary>
internal static class Sessions
{
    private const string Scheme = CookieAuthenticationDefaults.AuthenticationScheme;
    private const string StampClaim = "stamp";

    public static void AddSessions(this WebApplicationBuilder builder)
    {
        // In the database, so that a session or a form made on one node is good on every other.
        builder.Services.AddDataProtection().SetApplicationName("CrrScheduler").PersistKeysToDbContext<CrrDb>();
        builder
            .Services.AddAuthentication(Scheme)
            .AddCookie(Configure)
            .AddScheme<AuthenticationSchemeOptions, KeyAuthentication>(KeyAuthentication.Name, configureOptions: null);
        builder.Services.AddAntiforgery(forms =>
            (forms.Cookie.Name, forms.Cookie.SecurePolicy) = ("crr.form", CookieSecurePolicy.SameAsRequest)
        );

        var policies = builder.Services.AddAuthorizationBuilder();
        foreach (var access in Enum.GetValues<AccessLevel>())
            policies.AddPolicy(access.ToString(), policy =>
                policy.RequireAssertion(request => access.Admits(request.User))
            );
        // A route that names no audience is for admins. Where there is no route, anyone may hear so.
        policies.SetFallbackPolicy(
            new AuthorizationPolicyBuilder()
                .RequireAssertion(request =>
                    (request.Resource is HttpContext http && http.GetEndpoint() is not RouteEndpoint)
                    || AccessLevel.Admin.Admits(request.User)
                )
                .Build()
        );
    }

    public static Task StartSessionAsync(this HttpContext http, User user) =>
        http.SignInAsync(Scheme, Caller.PrincipalOf(user, Scheme, new Claim(StampClaim, user.SecurityStamp!)));

    private static void Configure(CookieAuthenticationOptions session)
    {
        session.Cookie.Name = "crr.session";
        session.ExpireTimeSpan = TimeSpan.FromHours(12);
        session.LoginPath = "/sign-in";
        session.ForwardDefaultSelector = http => http.Request.IsForApi() ? KeyAuthentication.Name : null;
        // The sign-in page decides where to go next.
        session.Events.OnRedirectToReturnUrl = _ => Task.CompletedTask;
        session.Events.OnValidatePrincipal = CheckUserAsync;
        // A page that is left open must not keep its session alive for ever.
        session.Events.OnCheckSlidingExpiration = check =>
        {
            check.ShouldRenew &= !check.Request.IsRefresh();
            return Task.CompletedTask;
        };
        session.Events.OnRedirectToAccessDenied = refusal =>
        {
            refusal.Response.StatusCode = StatusCodes.Status403Forbidden;
            return Task.CompletedTask;
        };
    }

    // On every request, so that disabling a user or changing a password ends their sessions at once.
    private static async Task CheckUserAsync(CookieValidatePrincipalContext session)
    {
        var id = session.Principal!.FindFirstValue(ClaimTypes.NameIdentifier);
        var stamp = session.Principal!.FindFirstValue(StampClaim);
        var users = session.HttpContext.RequestServices.GetRequiredService<CrrDb>().Set<User>();
        if (!await users.AnyAsync(user => user.Id == id && user.SecurityStamp == stamp && !user.Disabled))
            session.RejectPrincipal();
    }
}
