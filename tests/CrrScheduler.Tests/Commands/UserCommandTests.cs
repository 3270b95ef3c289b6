using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Tests.Web;

namespace CrrScheduler.Tests.Commands;

public class UserCommandTests
{
    [Fact]
    public async Task The_first_admin_and_a_key_are_made_by_command()
    {
        await using var site = await TestSite.StartAsync();
        Assert.Empty(await site.Market.RowsAsync<User>());
        var client = site.Anonymous();

        var password = await SecretAsync("user", "add", "ada@example.org", "--role", "admin");
        client.DefaultRequestHeaders.Authorization = new("Bearer", await SecretAsync("key", "add", "ada@example.org"));

        var start = await client.SubmitAsync("/sign-in", ("name", "ada@example.org"), ("password", password));
        Assert.Equal("ada@example.org Admin", start.TextOf(".who"));
        Assert.Equal(1, (await client.GetAsync("/api/v1/admin/users").JsonAsync()).GetProperty("total").GetInt32());

        async Task<string> SecretAsync(params string[] arguments) =>
            Assert.Single((await site.Market.CrrAsync(0, arguments)).Split('\n'), line =>
                line.Length > 0 && !line.Contains(' ')
            );
    }
}
