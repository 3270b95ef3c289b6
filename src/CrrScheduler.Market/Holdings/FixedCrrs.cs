using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;

namespace CrrScheduler.Market.Holdings;

/// <summary>The ledger as a clearing sees it: the rights that must still fit after its awards.</summary>
public static class FixedCrrs
{
    /// <summary>For a market whose times of use never change.</summary>
    public static IReadOnlyList<FixedCrr> For(IEnumerable<Crr> holdings, Term term, TimeOfUse tou) =>
        For(holdings, new TermHours(term, tou));

    /// <summary>
    /// A row for each CRR that has all the hours, and the worst hour's net of those that have some, or that are options on a
    /// path where any was given up. Sorted by id.
    /// </summary>
    public static IReadOnlyList<FixedCrr> For(IEnumerable<Crr> holdings, TermHours hours) =>
        [.. Changes(holdings, hours).Where(row => row.Mw >= Mw.Zero)];

    /// <summary>The same for rows that are added to others: options given up come out below 0, and free what they loaded.</summary>
    internal static IReadOnlyList<FixedCrr> Changes(IEnumerable<Crr> crrs, TermHours hours)
    {
        var valid = crrs.Where(crr => crr.Touches(hours)).ToList();
        var givenUp = valid.Where(crr => crr.Mw < Mw.Zero).Select(crr => (crr.Source, crr.Sink, crr.Hedge)).ToHashSet();
        var isWhole = valid.ToLookup(crr =>
            crr.Term.Contains(hours.Term)
            && hours.LiesIn(crr.Hours)
            && !givenUp.Contains((crr.Source, crr.Sink, crr.Hedge))
        );
        var partial = isWhole[false].ToLookup(crr => crr.Hedge);
        IEnumerable<FixedCrr> rows =
        [
            .. isWhole[true].Select(crr => new FixedCrr(crr.Id, crr.Source, crr.Sink, crr.Mw, crr.Hedge)),
            .. from path in partial[Hedge.Option].GroupBy(crr => (crr.Source, crr.Sink))
            let most = DailyNet.Of(path, hours, crr => crr.Mw).Most
            where most != Mw.Zero
            select new FixedCrr(FirstId(path), path.Key.Source, path.Key.Sink, most, Hedge.Option),
            .. DailyNet
                .ByPath(partial[Hedge.Obligation], hours)
                .SelectMany(path => WorstHour(path.Source, path.Sink, path.Net, path.Crrs)),
        ];
        return [.. rows.OrderBy(row => row.Id, StringComparer.Ordinal)];
    }

    /// <summary>
    /// What is there in every hour stays an obligation. What is there in some becomes an option, which takes room and
    /// gives no counterflow. Together they load each limit exactly as the path's worst hour does.
    /// </summary>
    private static IEnumerable<FixedCrr> WorstHour(string source, string sink, DailyNet net, IEnumerable<Crr> crrs)
    {
        var id = FirstId(crrs);
        return OneWay(source, sink, net.Least, net.Most)
            .Concat(OneWay(sink, source, -net.Most, -net.Least))
            .Where(row => row.Mw > Mw.Zero)
            .Select((row, i) => row with { Id = i == 0 ? id : $"{id}#{i + 1}" });

        static FixedCrr[] OneWay(string from, string to, Mw least, Mw most) =>
            [new("", from, to, least), new("", from, to, most - least.AtLeastZero(), Hedge.Option)];
    }

    private static string FirstId(IEnumerable<Crr> crrs) =>
        crrs.Select(crr => crr.Id).Order(StringComparer.Ordinal).First();
}
