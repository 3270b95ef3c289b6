using CrrScheduler.Operations.Corrections;
using Microsoft.Extensions.DependencyInjection;

namespace CrrScheduler.Operations.Studies;

internal static class StudyServices
{
    public static void AddStudies(this IServiceCollection services) =>
        services
            .AddScoped<StudyBook>()
            .AddScoped<StudyJobs>()
            .AddScoped<SideClearing>()
            .AddScoped<Trials>()
            .AddScoped<WhatIfs>()
            .AddScoped<CorrectionDesk>()
            .AddScoped<CorrectionCascade>()
            .AddScoped<Revisions>()
            .AddScoped<LaterGridChanges>()
            .AddScoped<UncutBids>();
}
