using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Outages;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Releases;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Store;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Operations.Core.Inputs;

/// <summary>What the operator supplies. It is kept in the database, so that every node runs the same market.</summary>
internal sealed class MarketInputs(CrrDb db, FileStore files, AuditLog audit, IClock clock)
{
    private static readonly Lazy<MarketCalendar> DefaultCalendar = new(() => CalendarFile.Read(CalendarFile.Default));

    private readonly Dictionary<InputKind, (Guid? Transaction, InputVersion? Version)> _seen = [];

    public async Task<MarketCalendar> CalendarAsync() =>
        await ReadAsync(InputKind.Calendar, folder => CalendarFile.Read(folder.Files.Single()))
        ?? DefaultCalendar.Value;

    public async Task<InputFile> CalendarFileAsync() =>
        await CurrentAsync(InputKind.Calendar) is { } version
            ? (await files.FolderAsync(version.Folder)).Files.Single()
            : CalendarFile.Default;

    public async Task<MarketRules> RulesAsync() =>
        await ReadAsync(InputKind.Rules, folder => SettingsFile.Read(folder.Files.Single(), MarketRules.Default))
        ?? MarketRules.Default;

    /// <summary>The rules that were in force at a past moment.</summary>
    public async Task<MarketRules> RulesAsync(Instant moment) =>
        await FolderAtAsync(InputKind.Rules, moment) is { } stored
            ? await files.ReadAsync(stored, folder => SettingsFile.Read(folder.Files.Single(), MarketRules.Default))
            : MarketRules.Default;

    public async Task<OperatingSettings> SettingsAsync() =>
        await ReadAsync(InputKind.Settings, folder => OperatingSettings.Stored(folder.Files.Single()))
        ?? await DefaultSettingsAsync();

    /// <summary>What holds in this market until settings are stored.</summary>
    public async Task<OperatingSettings> DefaultSettingsAsync() =>
        new() { PublishHoldings = await db.Set<MarketState>().Select(state => state.PublishesByDefault).SingleAsync() };

    /// <summary>The base model, from which each process's releases are made.</summary>
    public async Task<NetworkModel> ModelAsync() =>
        await ReadAsync(InputKind.NetworkModel, ModelFiles.Read)
        ?? throw new BadInputException(
            FaultCodes.NotPublished,
            "network model",
            "none is loaded; load one with `crr inputs set network-model FOLDER`"
        );

    /// <summary>The base model that was in force at a past moment.</summary>
    public async Task<NetworkModel> ModelAsync(Instant moment) =>
        await FolderAtAsync(InputKind.NetworkModel, moment) is { } stored
            ? await files.ReadAsync(stored, ModelFiles.Read)
            : await ModelAsync();

    /// <summary>Checked against the model in force now, which may be newer than the file.</summary>
    public async Task<IReadOnlyList<PlannedOutage>> OutagesAsync() =>
        await CurrentAsync(InputKind.Outages) is { } version
            ? OutageFile.Read((await files.FolderAsync(version.Folder)).Files.Single(), await ModelAsync())
            : [];

    public async Task<InputVersion?> CurrentAsync(InputKind kind)
    {
        // Nobody else can change an input while a transaction holds the market's lock, and one asks for the calendar many times.
        var transaction = db.Database.CurrentTransaction?.TransactionId;
        if (transaction is not null && _seen.TryGetValue(kind, out var seen) && seen.Transaction == transaction)
            return seen.Version;
        var version = await db.Set<InputVersion>()
            .AsNoTracking()
            .Where(input => input.Kind == kind)
            .OrderByDescending(input => input.Id)
            .FirstOrDefaultAsync();
        _seen[kind] = (transaction, version);
        return version;
    }

    /// <summary>
    /// Also puts the rules that the calendar carries in force. It moves no planned step: an operator's edit must do that too, and
    /// has a class of its own.
    /// </summary>
    internal Task SetCalendarAsync(InputFile file, string actor)
    {
        CalendarFile.Read(file);
        return db.WithMarketLockAsync(async () =>
        {
            await SetAsync(InputKind.Calendar, new FileSet([file]), actor);
            if (CalendarFile.ReadRules(file, await RulesAsync()) is { } rules)
                await SetRulesAsync(rules, actor);
        });
    }

    public Task SetRulesAsync(MarketRules rules, string actor)
    {
        BadInputException.ThrowIfAny(rules.Faults());
        return SetAsync(InputKind.Rules, new FileSet([SettingsFile.Write("rules.json", rules)]), actor);
    }

    public Task SetSettingsAsync(OperatingSettings settings, string actor)
    {
        BadInputException.ThrowIfAny(settings.Faults());
        return SetAsync(InputKind.Settings, new FileSet([SettingsFile.Write("settings.json", settings)]), actor);
    }

    /// <summary>Puts an operator's model in force, unless no market could run on it.</summary>
    public async Task<ModelSummary> LoadModelAsync(NetworkModel model, string actor)
    {
        var summary = ModelSummary.Of(model);
        BadInputException.ThrowIfAny([
            .. summary.Faults(),
            .. PeriodModel.Faults(model, (await CalendarAsync()).TimesOfUse),
        ]);
        await SetModelAsync(model, actor);
        return summary;
    }

    /// <summary>A retired node stays retired, whatever the new model says of it.</summary>
    public Task SetModelAsync(NetworkModel model, string actor) =>
        db.WithMarketLockAsync(async () =>
            await SetAsync(
                InputKind.NetworkModel,
                ModelFiles.Write((await NodeReplacements.ReadAsync(db)).Unbiddable(model)),
                actor
            )
        );

    /// <summary>Replaces the whole list of planned outages.</summary>
    public async Task SetOutagesAsync(InputFile file, string actor)
    {
        OutageFile.Read(file, await ModelAsync());
        await SetAsync(InputKind.Outages, new FileSet([file]), actor);
    }

    private Task SetAsync(InputKind kind, FileSet content, string actor) =>
        db.WithMarketLockAsync(async () =>
        {
            var folder = await files.PutAsync(content);
            if ((await CurrentAsync(kind))?.Folder == folder)
                return;
            _seen.Remove(kind);
            db.Add(new InputVersion(kind, folder, actor, clock.GetCurrentInstant()));
            audit.Record(actor, "set-input", Table.Text(kind), folder);
        });

    private async Task<T?> ReadAsync<T>(InputKind kind, Func<FileSet, T> read)
        where T : class => await CurrentAsync(kind) is { } version ? await files.ReadAsync(version.Folder, read) : null;

    private Task<string?> FolderAtAsync(InputKind kind, Instant moment) =>
        db.Set<InputVersion>()
            .Where(input => input.Kind == kind && input.SetAt <= moment)
            .OrderByDescending(input => input.Id)
            .Select(input => input.Folder)
            .FirstOrDefaultAsync();
}
