using Microsoft.Extensions.DependencyInjection;

namespace CrrScheduler.Operations.Demonstration;

internal static class DemoServices
{
    public static IServiceCollection AddDemo(this IServiceCollection services) =>
        services.AddSingleton<Demo>().AddScoped<DemoStory>().AddScoped<DemoLogins>().AddScoped<Skipper>();
}
