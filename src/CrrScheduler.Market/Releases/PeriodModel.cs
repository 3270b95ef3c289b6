using CrrScheduler.Calendar;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market.Prices;

namespace CrrScheduler.Market.Releases;

/// <summary>
/// A base model as it is in some months and times of use. Where those differ, it has the lowest of each limit and the
/// mean of each factor.
/// </summary>
public static class PeriodModel
{
    private static readonly int[] WholeYear = [.. Enumerable.Range(1, 12)];

    /// <param name="timesOfUse">The calendar's. Null where they never change.</param>
    public static NetworkModel For(NetworkModel basis, TermHours hours, TimesOfUse? timesOfUse) =>
        basis.Variations.Count == 0
            ? basis
            : For(basis, Slots(MonthsOf(hours.Term), basis, hours, timesOfUse), factorsOf: null);

    /// <summary>Why a market with this calendar cannot take the model.</summary>
    public static IEnumerable<Fault> Faults(NetworkModel basis, TimesOfUse timesOfUse) =>
        basis
            .Variations.TimesOfUse.Except(timesOfUse.All.Select(TimeOfUseNames.Name))
            .Order(StringComparer.Ordinal)
            .Select(tou => new Fault(
                "network model",
                $"it has {tou}-peak values, and the calendar has no such time of use"
            ));

    /// <summary>The least that the grid carries in any month and time of use.</summary>
    internal static NetworkModel Lowest(NetworkModel basis, TimesOfUse timesOfUse) =>
        basis.Variations.Count == 0
            ? basis
            : For(
                basis,
                [
                    .. from month in WholeYear
                    from tou in timesOfUse.All
                    select new Slot(month, NameOf(tou, basis, timesOfUse)),
                ],
                factorsOf: null
            );

    /// <summary>
    /// For CRRs that run for years. It has the whole year's factors, so that what fits for some days also fits for any part of them.
    /// </summary>
    internal static NetworkModel ForGridChange(NetworkModel basis, TermHours hours, TimesOfUse? timesOfUse) =>
        basis.Variations.Count == 0
            ? basis
            : For(
                basis,
                Slots(MonthsOf(hours.Term), basis, hours, timesOfUse),
                [.. WholeYear.Select(month => new Slot(month, NameOf(hours.Hours.Tou, basis, timesOfUse)))]
            );

    /// <summary>A node that one of them lacks counts as 0 there.</summary>
    public static IReadOnlyList<AggregateMember> Mean(IReadOnlyList<IReadOnlyList<AggregateMember>> factors) =>
        factors.All(each => each.SequenceEqual(factors[0]))
            ? factors[0]
            :
            [
                .. factors
                    .SelectMany(each => each)
                    .GroupBy(
                        member => member.PNode,
                        (node, same) =>
                            new AggregateMember(node, Math.Round(same.Sum(member => member.Factor) / factors.Count, 12))
                    ),
            ];

    /// <summary>The interface with the lowest of some limits, each after its own factor.</summary>
    public static Interface Lowest(Interface limit, IReadOnlyList<VariedLimit> values)
    {
        var shared = values.All(each => each.Factor == values[0].Factor);
        return limit with
        {
            ForwardMw = values.Min(each => each.ForwardMw * (shared ? 1 : each.Factor)),
            ReverseMw = values.Min(each => each.ReverseMw * (shared ? 1 : each.Factor)),
            Factor = shared ? values[0].Factor : 1,
        };
    }

    private static IEnumerable<int> MonthsOf(Term term) =>
        MonthPrices.MonthsOf(term).Take(12).Select(month => month.Month!.Value);

    private static List<Slot> Slots(
        IEnumerable<int> months,
        NetworkModel basis,
        TermHours hours,
        TimesOfUse? timesOfUse
    )
    {
        var tous = hours
            .ClearedAs.DefaultIfEmpty(hours.Hours.Tou)
            .Select(tou => NameOf(tou, basis, timesOfUse))
            .ToList();
        return [.. from month in months from tou in tous select new Slot(month, tou)];
    }

    /// <summary>A time of use that the calendar gained, and that the model never names, keeps the values that its hours had.</summary>
    private static string NameOf(TimeOfUse tou, NetworkModel basis, TimesOfUse? timesOfUse) =>
        (
            timesOfUse is null
            || timesOfUse.Hours.Contains(new(tou))
            || basis.Variations.TimesOfUse.Contains(tou.Name())
                ? tou
                : timesOfUse.StandInFor(tou) ?? tou
        ).Name();

    private static NetworkModel For(NetworkModel basis, List<Slot> slots, List<Slot>? factorsOf)
    {
        var ratings = basis.Variations.Ratings.ToLookup(each => each.Branch);
        var limits = basis.Variations.Limits.ToLookup(each => each.Interface);
        var aggregates = basis.Variations.Aggregates.ToLookup(each => each.Aggregate);
        return basis with
        {
            Network = basis.Network with
            {
                Branches =
                [
                    .. basis.Network.Branches.Select(branch => ratings.Contains(branch.Name) ? Rated(branch) : branch),
                ],
            },
            Interfaces =
            [
                .. basis.Interfaces.Select(limit =>
                    Lowest(
                        limit,
                        In(
                            slots,
                            limits[limit.Name],
                            each => each.When,
                            new(default, limit.Name, limit.ForwardMw, limit.ReverseMw, limit.Factor)
                        )
                    )
                ),
            ],
            Aggregates =
            [
                .. basis.Aggregates.Select(whole =>
                    whole with
                    {
                        Members = Mean(
                            In(
                                    factorsOf ?? slots,
                                    aggregates[whole.Name],
                                    each => each.When,
                                    new(default, whole.Name, whole.Members)
                                )
                                .ConvertAll(each => each.Members)
                        ),
                    }
                ),
            ],
            Variations = ModelVariations.None,
        };

        // A normal rating of 0 is no limit, and an emergency rating of 0 is the normal one.
        Branch Rated(Branch branch)
        {
            var limited = In(
                    slots,
                    ratings[branch.Name],
                    each => each.When,
                    new(default, branch.Name, branch.NormalMw, branch.EmergencyMw)
                )
                .FindAll(each => each.NormalMw > 0);
            return branch with
            {
                NormalMw = limited.Select(each => each.NormalMw).DefaultIfEmpty().Min(),
                EmergencyMw = limited.Exists(each => each.EmergencyMw > 0)
                    ? limited.Min(each => each.EmergencyMw > 0 ? each.EmergencyMw : each.NormalMw)
                    : 0,
            };
        }
    }

    /// <summary>The value that holds in each slot.</summary>
    private static List<T> In<T>(List<Slot> slots, IEnumerable<T> varied, Func<T, Applicability> when, T plain) =>
        slots.ConvertAll(slot =>
            varied
                .Where(each => when(each).Includes(slot.Month, slot.Tou))
                .Prepend(plain)
                .MaxBy(each => when(each).Rank)!
        );

    private readonly record struct Slot(int Month, string Tou);
}
