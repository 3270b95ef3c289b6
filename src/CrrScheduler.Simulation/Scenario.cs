using System.Runtime.CompilerServices;
using CrrScheduler.Calendar;
using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files;
using NodaTime;

namespace CrrScheduler.Simulation;

/// <summary>What to simulate. One scenario always gives the same cases, results and holdings.</summary>
internal sealed record Scenario(
    IReadOnlyList<ProcessId> Processes,
    int Seed,
    NetworkModel Model,
    IReadOnlyList<FixedCrr> ExistingRights
)
{
    // Reading a calendar tries it on 28 years.
    private static readonly ConditionalWeakTable<InputFile, MarketCalendar> Calendars = [];

    /// <summary>About how many bids each auction clearing gets.</summary>
    public int Bids { get; init; } = 200;

    public InputFile CalendarFile { get; init; } = Files.Calendars.CalendarFile.Default;

    public MarketCalendar Calendar => Calendars.GetValue(CalendarFile, Files.Calendars.CalendarFile.Read);

    /// <summary>Where the simulated clock begins: a day before the first step.</summary>
    public Instant Start => Processes.SelectMany(Calendar.Plan).Min(step => step.Start) - Duration.FromDays(1);

    public static Scenario Generated(IReadOnlyList<ProcessId> processes, int seed = 1, int buses = 60)
    {
        var model = GeneratedGrid.Make(seed, buses);
        return new Scenario(processes, seed, model, new SimulatedParticipants(seed, model).InventRights());
    }
}
