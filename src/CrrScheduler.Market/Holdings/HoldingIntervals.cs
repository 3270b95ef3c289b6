using CrrScheduler.Calendar;

namespace CrrScheduler.Market.Holdings;

internal static class HoldingIntervals
{
    /// <summary>
    /// Cuts a term wherever a CRR starts or ends, so that one feasibility test holds for every day of each part.
    /// </summary>
    public static List<Term> Of(IEnumerable<Crr> holdings, Term term)
    {
        var starts = holdings
            .Where(crr => crr.Term.Overlaps(term))
            .SelectMany(crr =>
                crr.Term.End < term.End ? [crr.Term.Start, crr.Term.End.PlusDays(1)] : new[] { crr.Term.Start }
            )
            .Where(term.Contains)
            .Append(term.Start)
            .Distinct()
            .Order()
            .ToList();
        return
        [
            .. starts.Select(
                (start, i) => new Term(start, i + 1 < starts.Count ? starts[i + 1].PlusDays(-1) : term.End)
            ),
        ];
    }

    /// <summary>Joins rows that differ only in being for consecutive days, and numbers the rows that share an id.</summary>
    public static IEnumerable<Crr> Joined(IEnumerable<Crr> rows)
    {
        foreach (var same in rows.GroupBy(crr => crr.Id))
        {
            var joined = new List<Crr>();
            foreach (var row in same.OrderBy(crr => crr.Term.Start))
            {
                if (joined is [.., var last] && last.Mw == row.Mw && last.Term.End.PlusDays(1) == row.Term.Start)
                    joined[^1] = last with { Term = last.Term with { End = row.Term.End } };
                else
                    joined.Add(row);
            }

            foreach (var (index, row) in joined.Index())
                yield return index == 0 ? row : row with { Id = $"{row.Id}#{index + 1}" };
        }
    }
}
