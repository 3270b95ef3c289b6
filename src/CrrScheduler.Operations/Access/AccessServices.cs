using CrrScheduler.Operations.Store;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.Extensions.DependencyInjection;

namespace CrrScheduler.Operations.Access;

public static class AccessServices
{
    public static IServiceCollection AddAccess(this IServiceCollection services)
    {
        // In the database, so that a session or a form made on one node is good on every other.
        services.AddDataProtection().SetApplicationName("CrrScheduler").PersistKeysToDbContext<CrrDb>();
        services.AddIdentityCore<User>(identity =>
        {
            identity.User.AllowedUserNameCharacters += "'";
            // Length is what makes a password hard to guess.
            identity.Password = new()
            {
                RequiredLength = Users.ShortestPassword,
                RequireDigit = false,
                RequireLowercase = false,
                RequireUppercase = false,
                RequireNonAlphanumeric = false,
            };
        }).AddEntityFrameworkStores<CrrDb>();
        return services.AddScoped<Users>().AddScoped<ApiKeys>().AddScoped<Credentials>().AddScoped<Idempotency>();
    }
}
