using System.Collections.Concurrent;
using NodaTime;

namespace CrrScheduler.Calendar;

/// <summary>
/// A calendar's times of use, through the years. Where their definition changes, markets clear by the new one, and each
/// CRR keeps the <see cref="TouHours"/> that it was issued with. Threads may share it.
/// </summary>
public sealed class TimesOfUse
{
    /// <summary>A set of definitions is the bits of an int, and an hour has two bits of a long for each.</summary>
    internal const int MostDefinitions = 30;

    private readonly IReadOnlyList<TouDefinition> definitions;
    private readonly ConcurrentDictionary<(Term, int), IReadOnlyList<IReadOnlyList<TouHours>>> divided = new();
    private readonly ConcurrentDictionary<(TouHours, int?), TimeOfUse> counterparts = new();

    /// <param name="definitions">By their first year.</param>
    internal TimesOfUse(IReadOnlyList<TouDefinition> definitions)
    {
        this.definitions = definitions;
        Hours = [.. from each in definitions from tou in each.All select new TouHours(tou, each.From)];
        All = [.. Hours.Select(hours => hours.Tou).Distinct().Order()];
        Changes = [.. definitions.Select(each => each.From).OfType<int>()];
    }

    /// <summary>Those that every calendar has in every year.</summary>
    public static IReadOnlyList<TimeOfUse> Usual { get; } = [TimeOfUse.On, TimeOfUse.Off];

    /// <summary>Those of any year.</summary>
    public IReadOnlyList<TimeOfUse> All { get; }

    /// <summary>Each time of use of each definition, the oldest first.</summary>
    public IReadOnlyList<TouHours> Hours { get; }

    /// <summary>The years from which a new definition holds.</summary>
    public IReadOnlyList<int> Changes { get; }

    public IReadOnlyList<TimeOfUse> In(int year) => Definition(year).All;

    /// <summary>The first year of the definition that a year has, or null where that is the calendar's first.</summary>
    public int? DefinitionIn(int year) => Definition(year).From;

    /// <summary>The hours that a time of use has in a year's markets.</summary>
    public TouHours Of(TimeOfUse tou, int year) => new(tou, DefinitionIn(year));

    /// <summary>A term's hours of a time of use, as it is defined on the term's first day.</summary>
    public TermHours During(Term term, TimeOfUse tou) => During(term, Of(tou, term.Start.Year));

    public TermHours During(Term term, TouHours hours) => new(term, hours, this);

    /// <summary>Why a year has no market in a time of use, or null where it has.</summary>
    public string? WhyNot(TimeOfUse tou, int year) =>
        In(year).Contains(tou)
            ? null
            : $"the calendar has no {tou.InWords()} hours in {year}; its times of use are {string.Join(", ", In(year).Select(TimeOfUseNames.Name))}";

    /// <summary>
    /// How people are told a CRR's hours: null where they are those of its first day, or else the nearest year that has them.
    /// </summary>
    public int? YearKept(TouHours hours, LocalDate start) =>
        hours.From == DefinitionIn(start.Year) ? null
        : hours.From > start.Year ? hours.From
        : Changes.FirstOrDefault(year => year > (hours.From ?? 0), start.Year + 1) - 1;

    /// <summary>The time of use that has the most of these hours under another definition.</summary>
    public TimeOfUse Counterpart(TouHours hours, int? definition) =>
        hours.From == definition ? hours.Tou : counterparts.GetOrAdd((hours, definition), _ =>
            {
                var year = Term.OfYear(Math.Max(hours.From ?? 0, definition ?? 0));
                return DaysOf(year)
                    .SelectMany(day => Definition(hours.From).On(day).Zip(Definition(definition).On(day)))
                    .Where(hour => hour.First == hours.Tou)
                    .CountBy(hour => hour.Second)
                    .OrderByDescending(count => count.Value)
                    .ThenBy(count => count.Key)
                    .Select(count => count.Key)
                    .FirstOrDefault(hours.Tou);
            });

    /// <summary>
    /// For a time of use that some years lack, its <see cref="Counterpart"/> in the nearest of those. Null for one that all have.
    /// </summary>
    public TimeOfUse? StandInFor(TimeOfUse tou)
    {
        foreach (var (before, after) in definitions.Zip(definitions.Skip(1)))
        {
            if (before.All.Contains(tou) != after.All.Contains(tou))
                return after.All.Contains(tou)
                    ? Counterpart(new(tou, after.From), before.From)
                    : Counterpart(new(tou, before.From), after.From);
        }
        return null;
    }

    /// <summary>The copies by which a time of use that no row names takes the rows of its <see cref="StandInFor"/>.</summary>
    public IReadOnlyList<T> StandIns<T>(
        IReadOnlyCollection<T> rows,
        Func<T, TimeOfUse> touOf,
        Func<T, TimeOfUse, T> copy
    )
    {
        List<T> copies = [];
        foreach (var tou in All.Except(rows.Select(touOf)))
        {
            if (StandInFor(tou) is { } other)
                copies.AddRange([
                    .. rows.Concat(copies).Where(row => touOf(row) == other).Select(row => copy(row, tou)),
                ]);
        }
        return copies;
    }

    /// <summary>
    /// The parts into which some definitions together divide a term's hours. Each part is listed by its time of use under
    /// every one of them, the oldest first, so a CRR has all of a part or none of it.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<TouHours>> Divide(Term term, IEnumerable<int?> under) =>
        divided.GetOrAdd(
            (term, under.Aggregate(0, (set, from) => set | (1 << IndexOf(from)))),
            static (key, self) =>
                PartsOf(key.Item1, [.. self.definitions.Where((_, at) => (key.Item2 >> at & 1) == 1)]),
            this
        );

    /// <param name="year">Null for the first.</param>
    internal TouDefinition Definition(int? year) => definitions[IndexOf(year)];

    private static DateInterval DaysOf(Term term) => new(term.Start, term.End);

    private int IndexOf(int? year)
    {
        var at = definitions.Count - 1;
        while (at > 0 && !(definitions[at].From <= year))
            at--;
        return at;
    }

    private static List<IReadOnlyList<TouHours>> PartsOf(Term term, List<TouDefinition> under)
    {
        var parts = new SortedDictionary<long, IReadOnlyList<TouHours>>();
        foreach (var day in term.End < term.Start ? Enumerable.Empty<LocalDate>() : DaysOf(term))
        {
            var days = under.ConvertAll(each => each.On(day));
            for (var hour = 0; hour < 24; hour++)
            {
                var key = 0L;
                foreach (var each in days)
                    key = (key << 2) | (long)each[hour];
                if (!parts.ContainsKey(key))
                    parts[key] = [.. under.Zip(days, (each, hours) => new TouHours(hours[hour], each.From))];
            }
        }
        return [.. parts.Values];
    }
}
