using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Files;
using CrrScheduler.Files.LoadMigration;
using CrrScheduler.Market;
using CrrScheduler.Market.LoadMigration;
using CrrScheduler.Operations.Audit;
using CrrScheduler.Operations.Inputs;
using CrrScheduler.Operations.Participants;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Windows;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.LoadMigration;

/// <summary>A migration that is still to run, as one UDC sees it.</summary>
/// <param name="IsOpen">It can file now, in the window or by leave after it.</param>
internal sealed record FilingTurn(
    ProcessId Process,
    LocalDate Effective,
    Instant Opens,
    Instant Closes,
    bool IsOpen,
    bool HasFiled
);

/// <summary>The one way in for a UDC's files, from a page, the API, a command or a simulated UDC.</summary>
internal sealed class MigrationDesk(
    CrrDb db,
    FileStore files,
    MarketInputs inputs,
    MarketWindows windows,
    Filings filings,
    StepControl control,
    Roster roster,
    AuditLog audit,
    IClock clock
)
{
    /// <summary>
    /// Accepts the files whole or not at all. They replace the UDC's earlier ones; sent twice, they have one receipt.
    /// </summary>
    public async Task<MigrationFiling> SubmitAsync(ProcessId process, string udc, UdcUpload upload, string actor)
    {
        if (!await db.Set<LateFiling>().AnyAsync(leave => leave.Process == process && leave.Udc == udc))
            return await windows.WhileOpenAsync(process, Steps.MigrationWindow, udc, arrived =>
                AddAsync(process, udc, upload, actor, arrived)
            );

        return await db.AloneAsync(async () =>
        {
            await filings.RefuseIfRunAsync(process);
            var filing = await AddAsync(process, udc, upload, actor, clock.GetCurrentInstant());
            await db.SaveChangesAsync();
            var step = await filings.StepAsync(process);
            if (
                step.Hold == HoldKind.MissingFiling
                && (await filings.StatusAsync(process)).TrueForAll(each => each.Filing is not null)
            )
                await control.ReleaseAsync(
                    step.Id,
                    new Decision(AuditLog.System, "The last missing filing has come in.")
                );
            return filing;
        });
    }

    public async Task<List<FilingTurn>> TurnsAsync(string udc)
    {
        var turns = new List<FilingTurn>();
        foreach (var step in (await filings.StepsAsync()).Where(step => step.State != StepState.Succeeded))
        {
            var window = await windows.GetAsync(step.Process, Steps.MigrationWindow);
            var status = (await filings.StatusAsync(step.Process)).Find(each => each.Udc.Id == udc);
            turns.Add(
                new(
                    step.Process,
                    Filings.EffectiveDateOf(step.Process),
                    window.Opens,
                    window.Closes,
                    status is not null && (status.MayFileLate || window.IsOpenAt(clock.GetCurrentInstant())),
                    status?.Filing is not null
                )
            );
        }

        return turns;
    }

    /// <summary>
    /// Files to fill in: no transfers, and the last customers and rates, or a row of 0 for each that is wanted.
    /// </summary>
    public async Task<FileSet> TemplatesAsync(string udc)
    {
        var laps = (await filings.UdcAsync(udc)).Laps;
        var lses = (await roster.AllAsync()).Where(each =>
            each.Kind == ParticipantKind.Lse && each.Laps.Intersect(laps).Any()
        );
        var classes = (await inputs.RulesAsync()).Migration.Classes;
        var slots = await SlotsAsync();
        var last = await filings.HistoryAsync(udc) is [var filing, ..]
            ? await filings.ReadAsync(filing)
            : new([], [], []);
        return UdcFiles.Write(
            [],
            last.Customers.Select(count => count.Value)
                .UnionBy(
                    from lse in lses
                    from label in classes
                    select new CustomerCount(udc, lse.Id, label, 0),
                    count => (count.Lse, count.Class)
                ),
            last.Rates.UnionBy(
                from label in classes
                from slot in slots
                select new ClassRate(udc, label, slot.Season, slot.Tou, 0),
                rate => rate with { KwPerCustomer = 0 }
            )
        );
    }

    internal async Task<List<(int Season, TimeOfUse Tou)>> SlotsAsync() =>
        [
            .. from season in (await inputs.CalendarAsync()).SeasonsOf(clock.GetCurrentInstant().InUtc().Year)
            from tou in Enum.GetValues<TimeOfUse>()
            select (season.Number, tou),
        ];

    private async Task<MigrationFiling> AddAsync(
        ProcessId process,
        string udc,
        UdcUpload upload,
        string actor,
        Instant arrived
    )
    {
        await filings.UdcAsync(udc);
        var rules = (await inputs.RulesAsync()).Migration;
        var slots = await SlotsAsync();
        var last = await filings.InForceAsync(process, udc);
        var faults = new List<Fault>();
        var reader = new UdcFiles(
            new Names("UDC", [udc]),
            await filings.LsesAsync(),
            rules.Classes,
            slots[^1].Season,
            faults
        );
        var filed = new UdcRecords(
            reader.ReadTransfers(upload.Transfers),
            reader.ReadCustomers(upload.Customers),
            upload.Rates is { } rates ? reader.ReadRates(rates)
                : last is null ? []
                : (await filings.ReadAsync(last)).Rates
        );
        if (upload.Rates is null && last is null)
            faults.Add(new Fault(UdcFiles.Rates, $"{udc} has no class rates on file; send them with this filing"));
        BadInputException.ThrowIfAny(faults);
        var counted = await filings.CountAsync(udc, filed.Transfers);
        BadInputException.ThrowIfAny(FilingCheck.Faults(filed, counted, _ => slots));

        var folder = await files.PutAsync(
            UdcFiles.Write(
                filed.Transfers.Select(each => each.Value),
                filed.Customers.Select(each => each.Value),
                filed.Rates
            )
        );
        var replaced = last?.Process == process ? last : null;
        var ratesFrom = upload.Rates is null ? last!.RatesFrom : process;
        if (replaced?.Folder == folder && replaced.RatesFrom == ratesFrom)
            return replaced;

        var remarks = counted.Remarks.Take(FileLimits.Faults).Select(remark => remark.ToString()).ToList();
        if (rules.AreRatesDue(Filings.EffectiveDateOf(ratesFrom), Filings.EffectiveDateOf(process)))
            remarks.Insert(0, "This year's class rates are due. Until they come, the last ones stay in force.");
        audit.Record(actor, "file-migration", $"{process}/{udc}", folder);
        return db.Add(
            new MigrationFiling(
                process,
                udc,
                (replaced?.Version ?? 0) + 1,
                folder,
                counted.Moves.Sum(move => (long)move.Value.Customers),
                ratesFrom,
                [.. remarks],
                actor,
                arrived
            )
        ).Entity;
    }
}
