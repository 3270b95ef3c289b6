using CrrScheduler.Operations.Markets;
using CrrScheduler.Operations.Participants;
using CrrScheduler.Operations.Releases;
using Microsoft.Extensions.DependencyInjection;

namespace CrrScheduler.Operations.Scheduling;

internal static class SchedulingServices
{
    /// <summary>What an operator steers the schedule, the network model and the roster with.</summary>
    public static IServiceCollection AddScheduling(this IServiceCollection services) =>
        services
            .AddScoped<Rescheduler>()
            .AddScoped<CalendarEdits>()
            .AddScoped<Board>()
            .AddScoped<MarketReports>()
            .AddScoped<ModelVersions>()
            .AddScoped<Reissues>()
            .AddScoped<Enrolment>();
}
