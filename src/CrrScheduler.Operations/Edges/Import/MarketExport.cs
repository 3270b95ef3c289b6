using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Holdings;
using CrrScheduler.Files.Outages;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Operations.AfterMarket.GridChanges;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Store;

namespace CrrScheduler.Operations.Edges.Import;

/// <summary>Writes all that an import can read, as of one moment. Equal markets give equal bytes.</summary>
internal sealed class MarketExport(
    CrrDb db,
    MarketInputs inputs,
    ParticipantRecords participants,
    CrrLedger ledger,
    LoadHistory load,
    MigrationHistory migrations,
    RetirementDesk retirements,
    AuditLog audit
)
{
    /// <summary>The folder appears whole or not at all.</summary>
    /// <returns>The files, by their paths in it.</returns>
    public async Task<IReadOnlyList<InputFile>> WriteAsync(string path, string actor)
    {
        var folder = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (File.Exists(folder) || (Directory.Exists(folder) && Directory.EnumerateFileSystemEntries(folder).Any()))
            throw new BadInputException(
                path,
                "expected a new or empty folder, so that nothing is overwritten or mixed in"
            );
        var files = await db.WithMarketLockAsync(() =>
        {
            audit.Record(actor, "export", folder);
            return GatherAsync();
        });

        var draft = $"{folder}.writing-{Guid.NewGuid():N}";
        try
        {
            foreach (var part in files.GroupBy(file => Path.GetDirectoryName(file.Name)!))
                new FileSet(part).WriteTo(Path.Combine(draft, part.Key));
            if (Directory.Exists(folder))
                Directory.Delete(folder);
            Directory.Move(draft, folder);
        }
        finally
        {
            if (Directory.Exists(draft))
                Directory.Delete(draft, recursive: true);
        }

        return [.. files.OrderBy(file => file.Name, StringComparer.Ordinal)];
    }

    private static InputFile Csv(string name, Table table) => new(name, CsvFile.WriteForPeople(table));

    private async Task<List<InputFile>> GatherAsync()
    {
        var calendar = await inputs.CalendarFileAsync();
        var retired = await retirements.AllAsync();

        var isExisting = (await CrrLedger.CrrsAsync(ledger.Entries())).ToLookup(crr => crr.IsExistingRight);
        return
        [
            calendar with
            {
                Name = MarketFolder.Calendar,
            },
            SettingsFile.Write(MarketFolder.Rules, await inputs.RulesAsync()),
            .. ModelFiles
                .Write(await inputs.ModelAsync())
                .Files.Select(file => file with { Name = $"{MarketFolder.Model}/{file.Name}" }),
            OutageFile.Write(MarketFolder.PlannedOutages, await inputs.OutagesAsync()),
            Csv(MarketFolder.RetiredNodes, RetirementDesk.Mapping(retired)),
            .. (await participants.TablesAsync(retired)).Select(each => Csv(each.Name, each.Table)),
            .. await load.ExportAsync(),
            Csv(MarketFolder.ExistingRights, HoldingsFile.Table(isExisting[true])),
            Csv(MarketFolder.Holdings, HoldingsFile.Table(isExisting[false], withHub: true)),
            Csv(MarketFolder.LoadTransfers, await migrations.LoadTableAsync()),
            await migrations.IdsFileAsync(),
        ];
    }
}
