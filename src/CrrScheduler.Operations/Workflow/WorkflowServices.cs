using Hangfire;
using Hangfire.AspNetCore;
using Hangfire.PostgreSql;
using Hangfire.PostgreSql.Factories;
using Microsoft.Extensions.DependencyInjection;

namespace CrrScheduler.Operations.Workflow;

public static class WorkflowServices
{
    /// <summary>Makes this node run steps.</summary>
    public static IServiceCollection AddWorker(this IServiceCollection services) => services
        .AddHangfireServer(server => Configure(server, StepJobs.StepQueue, workers: 4))
        // A clearing uses every core and much memory. Two at once fill each other's single-threaded stretches.
        .AddHangfireServer(server => Configure(server, StepJobs.ClearingQueue, workers: 2))
        .AddHostedService<Reconciler>();

    internal static IServiceCollection AddStep<T>(this IServiceCollection services)
        where T : StepAction => services.AddScoped<StepAction, T>();

    internal static void AddWorkflow(this IServiceCollection services, string connectionString)
    {
        // Registered before Hangfire's defaults, which are static and would be shared by every host in a process.
        services.AddSingleton<JobStorage>(_ => Storage(connectionString));
        services.AddSingleton<JobActivator, AspNetCoreJobActivator>();
        services.AddHangfire(hangfire => hangfire
            .SetDataCompatibilityLevel(CompatibilityLevel.Version_180)
            .UseSimpleAssemblyNameTypeSerializer()
            .UseRecommendedSerializerSettings());
        services.AddSingleton<WorkflowSignal>();
        services.AddScoped<Planner>().AddScoped<Dispatcher>().AddScoped<StepRunner>().AddScoped<StepControl>();
    }

    private static PostgreSqlStorage Storage(string connectionString)
    {
        var options = new PostgreSqlStorageOptions
        {
            PrepareSchemaIfNecessary = false,
            AllowDegradedModeWithoutStorage = false,
            // With the defaults a due job starts seconds late, and a killed worker's job returns after half an hour.
            EnableLongPolling = true,
            QueuePollInterval = TimeSpan.FromSeconds(1),
            UseSlidingInvisibilityTimeout = true,
            InvisibilityTimeout = TimeSpan.FromSeconds(15),
            DistributedLockTimeout = TimeSpan.FromSeconds(30),
        };
        return new PostgreSqlStorage(new NpgsqlConnectionFactory(connectionString, options), options);
    }

    private static void Configure(BackgroundJobServerOptions server, string queue, int workers)
    {
        server.ServerName = $"{Environment.MachineName}-{queue}";
        server.Queues = [queue];
        server.WorkerCount = workers;
        server.SchedulePollingInterval = TimeSpan.FromMilliseconds(250);
        server.HeartbeatInterval = TimeSpan.FromSeconds(5);
        server.ServerTimeout = TimeSpan.FromMinutes(1);
    }
}
