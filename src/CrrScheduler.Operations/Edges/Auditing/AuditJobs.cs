using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Studies;
using Hangfire;
using Microsoft.Extensions.DependencyInjection;

namespace CrrScheduler.Operations.Edges.Auditing;

/// <summary>What Hangfire calls. Stored jobs outlive releases, so this class's name and signature never change.</summary>
public sealed class AuditJobs(IServiceProvider services)
{
    [Queue(StudyJobs.StudyQueue)]
    [JobDisplayName("Audit the ledger")]
    [AutomaticRetry(Attempts = 3)]
    public Task RunAsync() => services.GetRequiredService<LedgerAudit>().RunAsync(AuditLog.System);
}

/// <summary>Keeps the daily audit among Hangfire's recurring jobs, even if somebody deletes it there.</summary>
internal sealed class AuditSchedule(JobStorage storage)
{
    public const string JobId = "ledger-audit";

    // 10:00 UTC is night in every American market.
    public Task EnsureAsync() =>
        Task.Run(() =>
            new RecurringJobManager(storage).AddOrUpdate<AuditJobs>(JobId, jobs => jobs.RunAsync(), Cron.Daily(10))
        );
}
