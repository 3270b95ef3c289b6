using System.Net;
using CrrScheduler.Operations.Access;

namespace CrrScheduler.Tests.Web;

public class SiteTests
{
    [Fact]
    public async Task A_folder_decides_who_sees_a_page_and_a_key_who_calls_the_api()
    {
        await using var site = await TestSite.StartAsync();
        var (anyone, lse, admin) = (site.Anonymous(), await site.ClientAsync(Role.Participant), await site.ClientAsync(Role.Admin));

        Assert.Equal("Sign in", (await anyone.PageAsync("/participant")).TextOf("h1"));
        Assert.Equal("Windows", (await lse.PageAsync("/participant")).TextOf("nav [aria-current]"));
        Assert.Equal(HttpStatusCode.Forbidden, (await admin.GetAsync("/participant")).StatusCode);
        Assert.Equal(HttpStatusCode.Forbidden, (await lse.GetAsync("/hangfire")).StatusCode);
        Assert.Equal(HttpStatusCode.OK, (await admin.GetAsync("/hangfire")).StatusCode);
        Assert.Contains("Not found", await (await anyone.GetAsync("/nowhere")).Content.ReadAsStringAsync());
        Assert.Contains("is wrong", (await anyone.SubmitAsync("/sign-in", ("name", "nobody"))).Faults());
        Assert.Equal(HttpStatusCode.Unauthorized, (await anyone.GetAsync("/api/v1/me")).StatusCode);
        Assert.Equal("participant", (await lse.GetAsync("/api/v1/me").JsonAsync()).GetProperty("role").GetString());
        Assert.True((await anyone.GetAsync("/openapi/v1.json").JsonAsync()).GetProperty("paths").TryGetProperty("/api/v1/me", out _));
        Assert.Equal("You are signed out.", (await lse.SubmitAsync("/account/sign-out")).Flash());
    }
}
