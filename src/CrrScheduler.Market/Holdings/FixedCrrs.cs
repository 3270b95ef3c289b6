using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;

namespace CrrScheduler.Market.Holdings;

/// <summary>The ledger as a clearing sees it: the rights that must still fit after its awards.</summary>
public static class FixedCrrs
{
    /// <summary>
    /// A row for each CRR that covers the term, and the worst day's net of those that cover a part. Sorted by id.
    /// </summary>
    public static IReadOnlyList<FixedCrr> For(IEnumerable<Crr> holdings, Term term, TimeOfUse tou)
    {
        var coversTerm = holdings
            .Where(crr => crr.Tou == tou && crr.Term.Overlaps(term))
            .ToLookup(crr => crr.Term.Contains(term));
        var partial = coversTerm[false].ToLookup(crr => crr.Hedge);
        IEnumerable<FixedCrr> rows =
        [
            .. coversTerm[true].Select(crr => new FixedCrr(crr.Id, crr.Source, crr.Sink, crr.Mw, crr.Hedge)),
            .. partial[Hedge.Option]
                .GroupBy(crr => (crr.Source, crr.Sink))
                .Select(path => new FixedCrr(
                    FirstId(path),
                    path.Key.Source,
                    path.Key.Sink,
                    DailyNet.Of(path, term, crr => crr.Mw).Most,
                    Hedge.Option
                )),
            .. DailyNet
                .ByPath(partial[Hedge.Obligation], term)
                .SelectMany(path => WorstDay(path.Source, path.Sink, path.Net, path.Crrs)),
        ];
        return [.. rows.OrderBy(row => row.Id, StringComparer.Ordinal)];
    }

    /// <summary>
    /// What is there every day stays an obligation. What is there on some days becomes an option, which takes room and
    /// gives no counterflow. Together they load each limit exactly as the path's worst day does.
    /// </summary>
    private static IEnumerable<FixedCrr> WorstDay(string source, string sink, DailyNet net, IEnumerable<Crr> crrs)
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
