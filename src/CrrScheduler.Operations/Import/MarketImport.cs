using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files;
using CrrScheduler.Files.Holdings;
using CrrScheduler.Market;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Locations;
using CrrScheduler.Operations.Audit;
using CrrScheduler.Operations.Eligibility;
using CrrScheduler.Operations.Inputs;
using CrrScheduler.Operations.Ledger;
using CrrScheduler.Operations.Participants;
using CrrScheduler.Operations.Scheduling;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Import;

/// <param name="Counts">How many rows, files or years each part of the folder had.</param>
internal sealed record ImportReport(IReadOnlyList<(string Part, int Count)> Counts, IReadOnlyList<string> Remarks);

/// <summary>
/// Loads a folder into the market through the operator's own actions, in one transaction. It goes on past a fault wherever what
/// follows does not rest on the faulty part, so that one run lists them all. An instance serves one import.
/// </summary>
internal sealed class MarketImport(
    CrrDb db,
    MarketInputs inputs,
    Roster roster,
    SpecialCases special,
    VerifiedSources sources,
    CrrLedger ledger,
    AuditLog audit,
    LoadHistory load,
    MigrationHistory migrations,
    RetirementHistory retirements,
    CalendarEdits calendars,
    IClock clock
)
{
    private readonly List<Fault> faults = [];
    private readonly List<string> remarks = [];
    private readonly List<(string Part, int Count)> counts = [];

    /// <param name="isDryRun">Does it all, and then rolls it back.</param>
    public async Task<ImportReport> RunAsync(string path, bool isDryRun, string actor)
    {
        var folder = new MarketFolder(path);
        faults.AddRange(folder.Strays());
        var before = faults.Count;
        var model = faults.Gather(() => folder.ReadModel()!);
        var isModelSound = faults.Count == before;
        if (folder.ModelHasFixedCrrs())
            remarks.Add(
                $"{MarketFolder.Model}/fixed.csv is not imported: existing rights go in {MarketFolder.ExistingRights}."
            );
        try
        {
            await db.AloneAsync(async () =>
            {
                var decision = new Decision(actor, $"import of {Path.GetFullPath(path)}");
                await SetInputsAsync(folder, model, decision);
                await ImportAsync(folder, isModelSound ? await faults.GatherAsync(inputs.ModelAsync) : null, decision);
                BadInputException.ThrowIfAny(faults.Distinct());
                audit.Record(
                    actor,
                    "import",
                    Path.GetFullPath(path),
                    string.Join(", ", counts.Select(each => $"{each.Part}: {each.Count}"))
                );
                await db.SaveChangesAsync();
                if (isDryRun)
                    throw new DryRunException();
            });
        }
        catch (DryRunException)
        {
            remarks.Add("Dry run: the folder can be imported, and nothing was changed.");
        }

        return new ImportReport(counts, remarks);
    }

    private async Task SetInputsAsync(MarketFolder folder, NetworkModel? model, Decision decision)
    {
        var actor = decision.Actor;
        await PartAsync(folder, MarketFolder.Calendar, file => Once(SetCalendarAsync(file, decision)));
        await PartAsync(folder, MarketFolder.Rules, async file =>
            await Once(inputs.SetRulesAsync(SettingsFile.Read(file, await inputs.RulesAsync()), actor))
        );
        if (model is not null)
            counts.Add((MarketFolder.Model, await Once(inputs.SetModelAsync(model, actor))));
    }

    /// <summary>A node that is running has planned ahead already, on the calendar that was in force.</summary>
    private async Task SetCalendarAsync(InputFile file, Decision decision)
    {
        var change = await calendars.ImportAsync(file, decision);
        if (change.Shifts.Count > 0)
            remarks.Add($"Planned steps that move to the new calendar's dates: {change.Shifts.Count}.");
        remarks.AddRange(change.Warnings);
    }

    private async Task ImportAsync(MarketFolder folder, NetworkModel? model, Decision decision)
    {
        var before = faults.Count;
        var laps = model is null ? null : new Names("LAP", new LocationMap(model).Laps);
        await PartAsync(folder, MarketFolder.Participants, file =>
            EachAsync(ParticipantFiles.Read(file, laps, faults), participant => SaveAsync(participant, decision.Actor))
        );
        // With a participant missing, every row that names it would be blamed too.
        var participants = faults.Count == before ? await roster.AllAsync() : null;
        var lses = NamesOf(ParticipantKind.Lse, "LSE");
        var udcs = NamesOf(ParticipantKind.Udc, "UDC");

        await PartAsync(folder, MarketFolder.LoadTransfers, file =>
            migrations.ImportLoadAsync(file, udcs, lses, laps, faults)
        );
        await PartAsync(folder, MarketFolder.EarlierTransfers, file =>
            migrations.ImportIdsAsync(file, udcs, lses, faults)
        );
        await IssueAsync(folder, model, participants, decision);
        if (model is not null)
        {
            await PartAsync(folder, MarketFolder.PlannedOutages, async file =>
                await Once(inputs.SetOutagesAsync(file, decision.Actor))
            );
            await PartAsync(folder, MarketFolder.RetiredNodes, file =>
                retirements.ImportAsync(file, model, decision, faults)
            );
        }

        if (model is not null && lses is not null)
        {
            await PartAsync(folder, MarketFolder.VerifiedSources, file => sources.ReplaceAsync(file, decision));
            await PartAsync(folder, MarketFolder.Statuses, file =>
                EachAsync(ParticipantFiles.ReadStatuses(file, lses, faults), status =>
                    special.SetStatusAsync(status, decision)
                )
            );
        }

        await LoadAsync(folder, lses, decision);

        Names? NamesOf(ParticipantKind kind, string word) =>
            participants is null
                ? null
                : new(word, participants.Where(each => each.Kind == kind).Select(each => each.Id));
    }

    /// <summary>A participant that is there already keeps whatever the file has no column for.</summary>
    private async Task SaveAsync(Participant given, string actor)
    {
        var saved = (await roster.AllAsync()).Find(each => each.Id == given.Id && each.Kind == given.Kind) ?? given;
        saved.Name = given.Name;
        saved.Laps = given.Laps;
        saved.Registered = given.Registered;
        saved.SignedNda = given.SignedNda;
        await roster.SaveAsync(saved, actor);
    }

    private async Task IssueAsync(
        MarketFolder folder,
        NetworkModel? model,
        List<Participant>? participants,
        Decision decision
    )
    {
        var rows = new List<Placed<Crr>>();
        foreach (var name in (string[])[MarketFolder.ExistingRights, MarketFolder.Holdings])
        {
            await PartAsync(folder, name, file =>
            {
                var read = HoldingsFile.Read(file);
                faults.AddRange(
                    read.Where(row => name == MarketFolder.ExistingRights && !row.Value.IsExistingRight)
                        .Select(row => new Fault(
                            row.Place,
                            $"an existing right's origin is tor or etc; other CRRs go in {MarketFolder.Holdings}"
                        ))
                );
                rows.AddRange(read);
                return Task.FromResult(read.Count);
            });
        }

        if (model is null || rows.Count == 0)
            return;
        var today = (await inputs.CalendarAsync()).DateOf(clock.GetCurrentInstant());
        var crrs = new HoldingsImport(model, participants, today, faults, remarks).Prepare(
            rows,
            await db.Set<LedgerEntry>().Select(entry => entry.Id).ToListAsync()
        );
        if (faults.Count == 0)
            await ledger.IssueAsync(
                $"IMPORT_{await db.Set<Publication>().CountAsync(each => each.Cause.StartsWith("IMPORT_")) + 1}",
                crrs,
                decision.Actor
            );
    }

    private async Task LoadAsync(MarketFolder folder, Names? lses, Decision decision)
    {
        foreach (var files in faults.Gather(folder.LoadFiles)?.ToList() ?? [])
        {
            if (lses is null)
                await load.CheckAsync([.. files], faults);
            else if (lses.TryFind(files.Key, out var lse))
                counts.Add(($"{MarketFolder.Load}/{lse}", await load.ImportAsync(lse, [.. files], decision, faults)));
            else
                faults.Add(new Fault(files.First().Name, lses.Unknown(files.Key)));
        }
    }

    private Task<MarketFolder?> PartAsync(MarketFolder folder, string name, Func<InputFile, Task<int>> import) =>
        faults.GatherAsync(async () =>
        {
            if (folder.Find(name) is { } file)
                counts.Add((name, await import(file)));
            return folder;
        });

    /// <summary>The operator's actions do not know a row's line, so their refusals are given it here.</summary>
    private async Task<int> EachAsync<T>(IReadOnlyList<Placed<T>> rows, Func<T, Task> save)
    {
        foreach (var row in rows)
        {
            try
            {
                await save(row.Value);
            }
            catch (BadInputException refusal)
            {
                faults.AddRange(refusal.Faults.Select(fault => new Fault(row.Place, fault.ToString())));
            }
        }

        return rows.Count;
    }

    private static async Task<int> Once(Task setting)
    {
        await setting;
        return 1;
    }

    private sealed class DryRunException : Exception;
}
