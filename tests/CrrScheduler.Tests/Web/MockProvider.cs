using System.Security.Cryptography;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;

namespace CrrScheduler.Tests.Web;

/// <summary>An OpenID Connect provider on loopback that vouches for whoever the test says.</summary>
internal sealed class MockProvider : IAsyncDisposable
{
    private readonly RSA rsa = RSA.Create(2048);
    private readonly WebApplication app;

    public MockProvider()
    {
        var builder = WebApplication.CreateSlimBuilder();
        builder.WebHost.UseUrls("http://127.0.0.1:0");
        builder.Logging.ClearProviders();
        app = builder.Build();
        app.MapGet("/.well-known/openid-configuration", () => new
            {
                issuer = Address,
                authorization_endpoint = $"{Address}/authorize",
                token_endpoint = $"{Address}/token",
                jwks_uri = $"{Address}/keys",
            });
        var key = rsa.ExportParameters(includePrivateParameters: false);
        app.MapGet("/keys", () => new
            {
                keys = new[]
                {
                    new
                    {
                        kty = "RSA",
                        n = Base64UrlEncoder.Encode(key.Modulus),
                        e = Base64UrlEncoder.Encode(key.Exponent),
                    },
                },
            });
        // The nonce travels as the code, so that there is nothing to remember.
        app.MapGet("/authorize", (string redirect_uri, string state, string nonce) =>
            Results.Redirect($"{redirect_uri}?code={nonce}&state={state}")
        );
        app.MapPost("/token", (HttpRequest request) => new
            {
                token_type = "Bearer",
                access_token = "unused",
                id_token = Token(request.Form["code"]!),
            });
    }

    public string Address => app.Urls.First();

    public (string Subject, string Email, bool Verified) Person { get; set; }

    public Task StartAsync() => app.StartAsync();

    public async ValueTask DisposeAsync()
    {
        await app.DisposeAsync();
        rsa.Dispose();
    }

    private string Token(string nonce) =>
        new JsonWebTokenHandler().CreateToken(
            new SecurityTokenDescriptor
            {
                Issuer = Address,
                Audience = "crr",
                SigningCredentials = new SigningCredentials(new RsaSecurityKey(rsa), SecurityAlgorithms.RsaSha256),
                Claims = new Dictionary<string, object>
                {
                    ["sub"] = Person.Subject,
                    ["email"] = Person.Email,
                    ["email_verified"] = Person.Verified,
                    ["nonce"] = nonce,
                },
            }
        );
}
