using CrrScheduler.Operations.Audit;
using CrrScheduler.Operations.Inputs;
using CrrScheduler.Operations.Store;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace CrrScheduler.Operations.Notices;

public static class NoticeServices
{
    /// <summary>For a node that people reach. A command or a rehearsal only records notices, and has none of this.</summary>
    /// <param name="worker">Whether this node reminds and sends.</param>
    public static IServiceCollection AddNotices(this IServiceCollection services, IConfiguration configuration, string dataFolder, bool worker)
    {
        var settings = new DeliverySettings(configuration, dataFolder);
        services.AddSingleton(settings).AddSingleton<Letters>().AddSingleton<Mailer>().AddSingleton<WebhookCaller>();
        services.AddScoped<Reminders>().AddScoped<Sorter>().AddScoped<Sender>();
        services.AddScoped<Inbox>().AddScoped<MailChoices>().AddScoped<DeliveryLog>();
        // Made by hand, so that what they are made of need not be public.
        services.AddScoped(scope => new MailingList(scope.Get<CrrDb>(), scope.Get<Letters>()));
        services.AddScoped(scope => new Webhooks(scope.Get<CrrDb>(), settings, scope.Get<Letters>(), scope.Get<AuditLog>()));
        services.AddScoped(scope => new CalendarFeed(scope.Get<CrrDb>(), scope.Get<MarketInputs>(), settings));
        return worker ? services.AddHostedService<Courier>() : services;
    }

    private static T Get<T>(this IServiceProvider scope)
        where T : notnull => scope.GetRequiredService<T>();
}
