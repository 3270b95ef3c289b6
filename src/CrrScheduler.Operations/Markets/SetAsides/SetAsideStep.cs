using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Markets;
using CrrScheduler.Market.SetAsides;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Ledger;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Markets.Models;
using CrrScheduler.Operations.Store;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CrrScheduler.Operations.Markets.SetAsides;

/// <summary>Withholds part of each intertie's remaining import room from the last allocation tier, and publishes it.</summary>
internal sealed class SetAsideStep(
    CrrDb db,
    MarketInputs inputs,
    ReleasedModels released,
    CrrLedger ledger,
    Outbox outbox
) : StepAction
{
    private readonly List<SetAside> _setAsides = [];

    public override bool CarriesOut(ProcessId process, string step) => step == Steps.SetAside;

    public override async Task PrepareAsync(Step step, IProgress<string> log, CancellationToken cancel)
    {
        var calendar = await inputs.CalendarAsync();
        var rules = await inputs.RulesAsync();
        var holdings = await ledger.DuringAsync(step.Process.Term);
        foreach (var (period, tou) in calendar.SlotsOf(step.Process))
        {
            var model = await released.ForAsync(new MarketName(step.Process, Stage.Tier1), period, tou);
            _setAsides.AddRange(
                SetAside.For(model, period, tou, FixedCrrs.For(holdings, calendar.TermOf(period), tou), rules)
            );
        }
    }

    public override Task<string> ApplyAsync(Step step)
    {
        db.AddRange(_setAsides);
        var lines = _setAsides.Select(each => $"{each.Interface}, {each.Period} {each.Tou.Format()}: {each.Mw} MW");
        outbox.NotifyEveryone(
            step.Id,
            Topic.Releases,
            step.Title,
            string.Join('\n', lines.Prepend("Withheld for the auction:"))
        );
        var interties = _setAsides.DistinctBy(each => each.Interface).Count();
        return Task.FromResult($"Set aside {_setAsides.Sum(each => each.Mw)} MW in all, on {interties} interties.");
    }
}

internal sealed class SetAsideTable : IEntityTypeConfiguration<SetAside>
{
    public void Configure(EntityTypeBuilder<SetAside> builder) =>
        builder
            .ToTable("set_asides")
            .HasKey(setAside => new
            {
                setAside.Period,
                setAside.Tou,
                setAside.Interface,
            });
}
