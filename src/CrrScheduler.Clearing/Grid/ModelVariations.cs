namespace CrrScheduler.Clearing.Grid;

/// <summary>The months and the time of use in which a value replaces the plain one. The default is a plain value's.</summary>
/// <param name="Months">A bit for each, from January at 1 &lt;&lt; 0. None is any month.</param>
/// <param name="Tou">A time of use's name. Null is any.</param>
public readonly record struct Applicability(int Months, string? Tou)
{
    /// <summary>Of two values that both apply, the higher holds.</summary>
    public int Rank => (Tou is null ? 0 : 2) + (Months == 0 ? 0 : 1);

    /// <summary>As files spell them: <c>6-9</c> or <c>1-2 12</c>. Empty for any.</summary>
    public string MonthList
    {
        get
        {
            List<string> runs = [];
            for (var first = 1; first <= 12; first++)
            {
                if (!Names(first))
                    continue;
                var last = first;
                while (Names(last + 1))
                    last++;
                runs.Add(first == last ? $"{first}" : $"{first}-{last}");
                first = last;
            }
            return string.Join(' ', runs);
        }
    }

    /// <param name="months">From 1 to 12.</param>
    public static Applicability Of(IEnumerable<int> months, string? tou) =>
        new(months.Aggregate(0, (set, month) => set | (1 << (month - 1))), tou);

    public bool Includes(int month, string? tou) => (Months == 0 || Names(month)) && (Tou is null || Tou == tou);

    /// <summary>"months 6-9, on-peak".</summary>
    public override string ToString() =>
        string.Join(
            ", ",
            new[] { Months == 0 ? null : $"months {MonthList}", Tou is null ? null : $"{Tou}-peak" }.OfType<string>()
        );

    private bool Names(int month) => (Months >> (month - 1) & 1) == 1;
}

public sealed record VariedRating(Applicability When, string Branch, double NormalMw, double EmergencyMw);

public sealed record VariedLimit(
    Applicability When,
    string Interface,
    double? ForwardMw,
    double? ReverseMw,
    double Factor
);

/// <param name="Members">All of them: their factors sum to 1.</param>
public sealed record VariedAggregate(Applicability When, string Aggregate, IReadOnlyList<AggregateMember> Members);

/// <summary>What a base model has by month and time of use. A model that is released or cleared has none.</summary>
public sealed record ModelVariations(
    IReadOnlyList<VariedRating> Ratings,
    IReadOnlyList<VariedLimit> Limits,
    IReadOnlyList<VariedAggregate> Aggregates
)
{
    public static ModelVariations None { get; } = new([], [], []);

    public int Count => Ratings.Count + Limits.Count + Aggregates.Count;

    /// <summary>The times of use that any value names.</summary>
    public IReadOnlySet<string> TimesOfUse =>
        Ratings
            .Select(each => each.When)
            .Concat(Limits.Select(each => each.When))
            .Concat(Aggregates.Select(each => each.When))
            .Select(when => when.Tou)
            .OfType<string>()
            .ToHashSet();
}
