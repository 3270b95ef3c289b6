using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market.Holdings;
using NodaTime;

namespace CrrScheduler.Operations.Studies;

/// <summary>What a migration, handover or retirement issues to one holder on one path, before and after a correction.</summary>
internal sealed record CrrChange(
    string Cause,
    string Holder,
    string? HeldFor,
    string Source,
    string Sink,
    TimeOfUse Tou,
    LocalDate Start,
    LocalDate End,
    Mw Before,
    Mw After
)
{
    public static IEnumerable<CrrChange> Between(string cause, IEnumerable<Crr> before, IEnumerable<Crr> after) =>
        from row in before
            .Select(crr => (Crr: crr, Before: crr.Mw, After: Mw.Zero))
            .Concat(after.Select(crr => (Crr: crr, Before: Mw.Zero, After: crr.Mw)))
        let crr = row.Crr
        group row by new CrrChange(
            cause,
            crr.Holder,
            crr.HeldFor,
            crr.Source,
            crr.Sink,
            crr.Tou,
            crr.Term.Start,
            crr.Term.End,
            Mw.Zero,
            Mw.Zero
        ) into path
        let change = path.Key with
        {
            Before = path.Sum(row => row.Before),
            After = path.Sum(row => row.After),
        }
        where change.Before != change.After
        select change;

    public static Table Table(IEnumerable<CrrChange> changes) =>
        Files.Tables.Table.Of("cause,holder,held_for,source,sink,tou,start,end,mw_before,mw_after", changes, each =>
            [
                each.Cause,
                each.Holder,
                each.HeldFor,
                each.Source,
                each.Sink,
                each.Tou,
                each.Start,
                each.End,
                each.Before,
                each.After,
            ]
        );
}
