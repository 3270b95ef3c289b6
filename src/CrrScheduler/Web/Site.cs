using Hangfire;

namespace CrrScheduler.Web;

internal static class Site
{
    public static void AddSite(this WebApplicationBuilder builder)
    {
        builder.Services.AddRazorPages();
        builder.Services.AddHealthChecks().AddCheck<MarketHealth>("market");
    }

    public static void MapSite(this WebApplication app)
    {
        app.MapRazorPages();
        app.MapHealthChecks("/healthz");
        app.MapHangfireDashboard("/hangfire", new DashboardOptions { DashboardTitle = "CRR jobs", DisplayStorageConnectionString = false });
    }
}
