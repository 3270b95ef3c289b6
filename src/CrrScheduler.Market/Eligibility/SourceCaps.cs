using System.Collections.ObjectModel;
using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Flows;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Locations;
using CrrScheduler.Market.Markets;

namespace CrrScheduler.Market.Eligibility;

/// <summary>
/// Holds a tier to verified sources: for every LSE in a first year's early tiers, and always for one outside the area.
/// </summary>
public sealed class SourceCaps(
    MarketName tier,
    MarketCalendar calendar,
    NetworkModel model,
    IReadOnlyList<VerifiedSource> verified,
    IReadOnlyList<Crr> holdings,
    MarketRules rules
)
{
    private readonly LocationMap locations = new(model);
    private readonly decimal share = tier.Process.IsAnnual
        ? rules.FirstYear.AnnualSourceShare
        : rules.FirstYear.MonthlySourceShare;

    private bool VerifiesEveryone =>
        rules.FirstYear.Year == tier.Process.Year
        && (tier.Stage == Stage.Tier1 || (tier.Stage == Stage.Tier2 && tier.Process.IsAnnual));

    /// <summary>Each clearing's model, where interties' limits differ between them. One that is not here has the given model.</summary>
    public IReadOnlyDictionary<(MarketPeriod Period, TimeOfUse Tou), NetworkModel> Models { get; init; } =
        ReadOnlyDictionary<(MarketPeriod, TimeOfUse), NetworkModel>.Empty;

    /// <param name="limits">Every LSE's, because an intertie's residual is shared by load.</param>
    public IReadOnlyList<TierLimit> Apply(IReadOnlyList<TierLimit> limits)
    {
        var held = new Allocations(holdings, locations, calendar.TimesOfUse);
        var byModel = new Dictionary<NetworkModel, List<(Mw Limit, string[] Points)>>();
        var caps = new Dictionary<(string, MarketPeriod, TimeOfUse), IReadOnlyList<Cap>>();
        foreach (var clearing in limits.GroupBy(limit => (limit.Period, limit.Tou)))
        {
            var term = calendar.TermOf(clearing.Key.Period);
            var middle = term.Start.PlusDays((term.Days - 1) / 2);
            var supply = verified.Where(source => source.FirstDay <= middle && middle <= source.LastDay).ToList();
            var offered = Models.GetValueOrDefault(clearing.Key, model);
            if (!byModel.TryGetValue(offered, out var interties))
                byModel[offered] = interties = VerifiesEveryone ? Interties(offered) : [];
            var residuals = interties
                .SelectMany(tie => Residuals(tie.Limit, tie.Points, supply, term, clearing.Key.Tou))
                .ToList();
            var allLoad = Load(clearing);
            foreach (
                var lse in clearing
                    .Where(limit => VerifiesEveryone || limit.Interties.Count > 0)
                    .GroupBy(limit => limit.Participant)
            )
            {
                var imports = residuals
                    .Where(_ => allLoad > Mw.Zero)
                    .Select(tie =>
                        (
                            tie.Point,
                            Term: new LimitTerm(
                                $"Share by load of the intertie's residual of {tie.Mw}",
                                tie.Mw.Share(Load(lse).Value, allLoad.Value)
                            )
                        )
                    );
                var terms = Supplied(supply.Where(source => source.Participant == lse.Key)).Concat(imports);
                caps[(lse.Key, clearing.Key.Period, clearing.Key.Tou)] = Caps(terms, [.. lse], held);
            }
        }

        return
        [
            .. limits.Select(limit =>
                limit with
                {
                    Sources = caps.GetValueOrDefault((limit.Participant, limit.Period, limit.Tou)),
                }
            ),
        ];
    }

    private static Mw Load(IEnumerable<TierLimit> limits) =>
        limits.Where(limit => limit.Interties.Count == 0).Sum(limit => limit.LoadMetric);

    private List<Cap> Caps(IEnumerable<(string Source, LimitTerm Term)> supply, List<TierLimit> lse, Allocations held)
    {
        // The long-term tier draws on the years after this one, which this year's awards do not use.
        var period = lse[0].Period with { Year = lse[0].Period.Year + (tier.Stage == Stage.LongTerm ? 1 : 0) };
        var used = lse.SelectMany(limit => held.ByPath(limit, calendar.TermOf(period).End, Allocations.All))
            .ToLookup(path => path.Key.Source, path => path.Value);
        return
        [
            .. supply
                .GroupBy(each => each.Source, each => each.Term)
                .OrderBy(source => source.Key, StringComparer.Ordinal)
                .Select(source =>
                    Cap.Of(source.Key, null, [.. source, new LimitTerm("Already allocated", -used[source.Key].Sum())])
                )
                .Where(cap => cap.Terms.Count > 0),
        ];
    }

    private IEnumerable<(string Source, LimitTerm Term)> Supplied(IEnumerable<VerifiedSource> supply)
    {
        var part = new Fraction(share);
        foreach (var source in supply.GroupBy(each => each.Source))
        {
            foreach (var each in source)
            {
                yield return (
                    source.Key,
                    new(
                        each.Kind == SupplyKind.Owned ? $"{part} of {each.Mw} owned"
                            : each.GeneratorMw is { } whole
                                ? $"A contract for {each.Mw}, up to {part} of the generator's {whole}"
                            : $"{part} of a hub contract for {each.Mw}",
                        each.Counted(share)
                    )
                );
            }

            // Splitting one contract into several must not get more of a generator.
            if (
                locations.TypeOf(source.Key) == LocationType.Generator
                && source.Max(each => each.GeneratorMw) is { } capacity
            )
            {
                var excess = source.Sum(each => each.Counted(share)) - part.Of(capacity);
                yield return (source.Key, new($"Above {part} of the generator", -excess.AtLeastZero()));
            }
        }
    }

    /// <summary>
    /// The counted import limit, less existing rights and verified imports, in equal parts for its scheduling points.
    /// </summary>
    private IEnumerable<(string Point, Mw Mw)> Residuals(
        Mw limit,
        string[] points,
        IEnumerable<VerifiedSource> supply,
        Term term,
        TimeOfUse tou
    )
    {
        var rights = holdings.Where(crr => crr.IsExistingRight && points.Contains(crr.Source));
        var residual =
            (limit - DailyNet.Of(rights, calendar.TimesOfUse.During(term, tou), crr => crr.Mw).Most).Share(share)
            - supply.Where(source => points.Contains(source.Source)).Sum(source => source.Counted(share));
        return points.Select(point => (point, residual.AtLeastZero().Share(1, points.Length)));
    }

    /// <summary>
    /// A model does not say which limit a scheduling point lies behind: it is the one that carries most of its import.
    /// </summary>
    private List<(Mw Limit, string[] Points)> Interties(NetworkModel offered)
    {
        if (locations.Laps is not [var lap, ..])
            return [];
        var flows = new GridFlows(offered);
        return
        [
            .. from point in locations.OfType(LocationType.Intertie)
            let imports = flows.ImportFlows([new FixedCrr(point, point, lap, Mw.Truncate(1))])
            let behind = offered
                .Interfaces.Where(tie =>
                    tie is { Type: InterfaceType.Intertie, ForwardMw: < double.PositiveInfinity }
                    && imports[tie.Name] > 0.5
                )
                .MaxBy(tie => imports[tie.Name])
            where behind is not null
            group point by behind into tie
            select (Mw.Truncate((decimal)(tie.Key.ForwardMw!.Value * tie.Key.Factor)), tie.ToArray()),
        ];
    }
}
