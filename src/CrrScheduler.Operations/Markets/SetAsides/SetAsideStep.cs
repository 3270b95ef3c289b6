using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using CrrScheduler.Market.SetAsides;
using CrrScheduler.Operations.Workflow;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Metadata.Builders;

namespace CrrScheduler.Operations.Markets.SetAsides;

/// <summary>Withholds part of each intertie's remaining import room from the last allocation tier, and publishes it.</summary>
internal sealed class SetAsideStep(SetAsideDesk desk) : StepAction
{
    public override bool CarriesOut(ProcessId process, string step) => step == Steps.SetAside;

    public override async Task<string> ApplyAsync(Step step)
    {
        var setAsides = await desk.WorkOutAsync(step.Process);
        await desk.PublishAsync(setAsides, step.Id, step.Title);
        return $"Set aside {setAsides.Sum(each => each.Mw)} MW in all, on {setAsides.DistinctBy(each => each.Interface).Count()} interties.";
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
