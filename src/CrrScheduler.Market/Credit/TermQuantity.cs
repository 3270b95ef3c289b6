using CrrScheduler.Calendar;
using CrrScheduler.Clearing;

namespace CrrScheduler.Market.Credit;

/// <summary>So many MW on one path for some days. They are negative where they run against it.</summary>
internal readonly record struct TermQuantity(Term Term, Mw Mw)
{
    /// <summary>What is left once MW in opposite directions have cancelled on the days that they share.</summary>
    public static List<TermQuantity> Net(IEnumerable<TermQuantity> positions)
    {
        var merged = positions
            .GroupBy(each => each.Term)
            .Select(same => new TermQuantity(same.Key, same.Sum(each => each.Mw)))
            .OrderBy(each => each.Term.Start)
            .ThenBy(each => each.Term.End)
            .ToList();
        var along = merged.FindAll(each => each.Mw > Mw.Zero);
        var against = merged.FindAll(each => each.Mw < Mw.Zero);
        Cancel(along, against);
        return [.. along, .. against];
    }

    /// <summary>Takes out of both lists whatever runs against the other on the same days.</summary>
    /// <returns>What was taken out of the first.</returns>
    public static List<TermQuantity> Cancel(List<TermQuantity> these, List<TermQuantity> those)
    {
        var taken = new List<TermQuantity>();
        for (var i = 0; i < these.Count; i++)
        {
            while (those.FindIndex(these[i].RunsAgainst) is >= 0 and var j)
            {
                var one = these[i];
                var other = those[j];
                var mw = Math.Abs(one.Mw.Thousandths) < Math.Abs(other.Mw.Thousandths) ? one.Mw : -other.Mw;
                var days = one.Term.Intersect(other.Term)!.Value;
                taken.Add(new TermQuantity(days, mw));
                Reduce(these, i, mw, days);
                Reduce(those, j, -mw, days);
            }
        }

        these.RemoveAll(each => each.Mw == Mw.Zero);
        those.RemoveAll(each => each.Mw == Mw.Zero);
        return taken;
    }

    private static void Reduce(List<TermQuantity> positions, int index, Mw mw, Term days)
    {
        var (term, held) = positions[index];
        positions[index] = new TermQuantity(term, held - mw);
        if (term.Start < days.Start)
            positions.Add(new TermQuantity(term with { End = days.Start.PlusDays(-1) }, mw));
        if (days.End < term.End)
            positions.Add(new TermQuantity(term with { Start = days.End.PlusDays(1) }, mw));
    }

    private bool RunsAgainst(TermQuantity other) =>
        Math.Sign(Mw.Thousandths) * Math.Sign(other.Mw.Thousandths) < 0 && Term.Overlaps(other.Term);
}
