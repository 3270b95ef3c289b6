using CrrScheduler.Calendar;
using CrrScheduler.Operations.AfterMarket.LoadMigration;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;
using NodaTime;

namespace CrrScheduler.Pages.Participant;

[Menu("Load migration", 60)]
internal sealed class MigrationPage(MigrationStatements statements) : SitePage
{
    [FromRoute]
    public string? Effective { get; set; }

    [FromQuery]
    public int? Season { get; set; }

    [FromQuery]
    public TimeOfUse Tou { get; set; }

    public List<LocalDate> Dates { get; private set; } = [];

    public MigrationStatement? Statement { get; private set; }

    /// <summary>Each season and time of use has arithmetic of its own, and the page shows one at a time.</summary>
    public IEnumerable<(int Season, TimeOfUse Tou)> Slots =>
        Statement!.Parts.Select(part => (part.Loss.Season, part.Loss.Tou)).Distinct().Order();

    public (int Season, TimeOfUse Tou) Slot =>
        Slots.FirstOrDefault(
            slot => slot == (Season ?? Calendar.SeasonOf(Statement!.Effective).Number, Tou),
            Slots.First()
        );

    public async Task<IActionResult> OnGetLoadAsync() =>
        Download.Csv(
            $"migration-{Effective}-load",
            MigrationTables.Load(await statements.GetAsync(Effective ?? "", Participant.Id))
        );

    public async Task<IActionResult> OnGetCrrsAsync() =>
        Download.Csv(
            $"migration-{Effective}-crrs",
            MigrationTables.Crrs(await statements.GetAsync(Effective ?? "", Participant.Id))
        );

    protected override async Task LoadAsync()
    {
        Dates = await statements.DatesAsync(Participant.Id);
        Statement =
            Effective is not null ? await statements.GetAsync(Effective, Participant.Id)
            : Dates is [var latest, ..] ? await statements.FindAsync(latest, Participant.Id)
            : null;
    }
}
