using System.Security.Claims;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Access;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;

namespace CrrScheduler.Web.Access;

/// <summary>
/// Sign-in through an OpenID Connect provider, where one is set. It says who someone is, never what they may do.
/// </summary>
internal static class SingleSignOn
{
    public const string Scheme = OpenIdConnectDefaults.AuthenticationScheme;

    public static bool IsSet(IConfiguration settings) => !string.IsNullOrWhiteSpace(settings["Oidc:Authority"]);

    public static void AddSingleSignOn(this WebApplicationBuilder builder)
    {
        if (!IsSet(builder.Configuration))
            return;
        var settings = builder.Configuration.GetSection("Oidc");
        if (
            !Uri.TryCreate(settings["Authority"], UriKind.Absolute, out var authority)
            || !(
                authority.Scheme == Uri.UriSchemeHttps
                || (authority.Scheme == Uri.UriSchemeHttp && authority.IsLoopback)
            )
        )
            throw new BadInputException("Oidc__Authority", "expected the provider's https address");
        if (string.IsNullOrWhiteSpace(settings["ClientId"]))
            throw new BadInputException("Oidc__ClientId", "expected the id that the provider gave this site");

        builder
            .Services.AddAuthentication()
            .AddOpenIdConnect(oidc =>
            {
                oidc.Authority = settings["Authority"];
                oidc.ClientId = settings["ClientId"];
                oidc.ClientSecret = settings["ClientSecret"];
                oidc.ResponseType = "code";
                oidc.ResponseMode = "query";
                oidc.RequireHttpsMetadata = !authority.IsLoopback;
                oidc.MapInboundClaims = false;
                oidc.GetClaimsFromUserInfoEndpoint = true;
                oidc.RemoteSignOutPath = null;
                oidc.Scope.Add("email");
                oidc.ClaimActions.MapUniqueJsonKey("email_verified", "email_verified");
                foreach (var cookie in new[] { oidc.NonceCookie, oidc.CorrelationCookie })
                {
                    cookie.SameSite = SameSiteMode.Lax;
                    cookie.SecurePolicy = CookieSecurePolicy.SameAsRequest;
                }
                oidc.Events.OnTicketReceived = ticket =>
                    AdmitAsync(ticket, authority.AbsoluteUri.TrimEnd('/'), IsTrue(settings["TrustEmail"]));
                oidc.Events.OnRemoteFailure = failure =>
                {
                    failure
                        .HttpContext.RequestServices.GetRequiredService<ILogger<OpenIdConnectHandler>>()
                        .LogWarning("Single sign-on failed: {Cause}", failure.Failure?.Message);
                    failure.Response.Redirect("/sign-in?refused=true");
                    failure.HandleResponse();
                    return Task.CompletedTask;
                };
            });
    }

    private static async Task AdmitAsync(TicketReceivedContext ticket, string provider, bool trustEmail)
    {
        var person = ticket.Principal!;
        var email =
            trustEmail || IsTrue(person.FindFirstValue("email_verified")) ? person.FindFirstValue("email") : null;
        var user = await ticket
            .HttpContext.RequestServices.GetRequiredService<Credentials>()
            .ByProviderAsync(provider, person.FindFirstValue("sub")!, email);
        if (user is not null)
            await ticket.HttpContext.StartSessionAsync(user);
        ticket.Response.Redirect(user is null ? "/sign-in?refused=true" : ticket.ReturnUri ?? "/");
        ticket.HandleResponse();
    }

    private static bool IsTrue(string? text) => bool.TryParse(text, out var yes) && yes;
}
