using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Clearing.Merchant;
using CrrScheduler.Clearing.Verification;
using CrrScheduler.Market.Holdings;
using CrrScheduler.Market.Orders;
using CrrScheduler.Market.Releases;
using NodaTime;

namespace CrrScheduler.Market.Merchant;

public enum UpgradeKind
{
    /// <summary>Built without regulated cost recovery. Only this kind earns CRRs.</summary>
    Merchant,
    Regulated,
    Reliability,
    InterconnectionFacility,
}

/// <summary>A sponsor's transmission upgrade.</summary>
/// <param name="Generator">The generator that it was built to connect, if any.</param>
public sealed record Upgrade(
    string Name,
    string Sponsor,
    UpgradeKind Kind,
    LocalDate Energised,
    int LifeYears,
    string? Generator = null,
    decimal GeneratorMw = 0
)
{
    public IEnumerable<Fault> Faults(IReadOnlyList<Placed<Order<Nomination>>> nominations, MerchantRules rules)
    {
        if (Kind != UpgradeKind.Merchant)
            yield return new Fault(
                "kind",
                "interconnection facilities, reliability upgrades and those with regulated cost recovery get no CRRs"
            );
        if (LifeYears < 1)
            yield return new Fault("life", "expected at least 1 year");
        if (nominations.Count == 0)
            yield return new Fault("nominations", "there are none");
        foreach (
            var extra in nominations.GroupBy(each => each.Value.Tou).SelectMany(tou => tou.Skip(rules.MostNominations))
        )
            yield return new Fault(
                extra.Place,
                $"a sponsor has at most {rules.MostNominations} nominations for each time of use"
            );
        foreach (
            var elsewhere in nominations.Where(each =>
                GeneratorMw > rules.LargeGeneratorMw && each.Value.Value.Source != Generator
            )
        )
            yield return new Fault(
                elsewhere.Place,
                $"the upgrade connects a generator of over {rules.LargeGeneratorMw} MW, so the source must be that generator"
            );
    }

    /// <summary>For a market whose times of use never change.</summary>
    public IReadOnlyList<Crr> Crrs(
        LocalDate start,
        NetworkModel before,
        NetworkModel after,
        IReadOnlyList<Order<Nomination>> nominations,
        IReadOnlyList<Crr> holdings,
        MerchantRules rules
    ) => Crrs(start, before, after, nominations, holdings, rules, timesOfUse: null);

    /// <summary>
    /// The sponsor's CRRs from a day on. An award is the least that fits on any day of its term; counterflow lasts only as
    /// long as the CRRs that need it.
    /// </summary>
    public IReadOnlyList<Crr> Crrs(
        LocalDate start,
        NetworkModel before,
        NetworkModel after,
        IReadOnlyList<Order<Nomination>> nominations,
        IReadOnlyList<Crr> holdings,
        MerchantRules rules,
        TimesOfUse? timesOfUse
    )
    {
        var term = new Term(start, start.PlusYears(Math.Min(LifeYears, rules.MostYears)).PlusDays(-1));
        return
        [
            .. (timesOfUse?.In(start.Year) ?? TimesOfUse.Usual).SelectMany(tou =>
                In(tou, [.. nominations.Where(each => each.Tou == tou).Select(each => each.Value)])
            ),
        ];

        IEnumerable<Crr> In(TimeOfUse tou, List<Nomination> asked)
        {
            var hours = timesOfUse?.During(term, tou) ?? new(term, tou);
            var runs = HoldingIntervals
                .Of(holdings.Where(crr => crr.Touches(hours)), term)
                .ConvertAll(days =>
                {
                    var upgraded = new MarketCase(
                        MarketKind.Allocation,
                        PeriodModel.ForGridChange(after, hours.On(days), timesOfUse)
                    )
                    {
                        Fixed = FixedCrrs.For(holdings, hours.On(days)),
                        Nominations = asked,
                    };
                    return (
                        Days: days,
                        Case: upgraded,
                        MerchantRun
                            .Clear(
                                upgraded with
                                {
                                    Model = PeriodModel.ForGridChange(before, hours.On(days), timesOfUse),
                                },
                                upgraded
                            )
                            .Awards
                    );
                });
            var least = runs.SelectMany(run => run.Awards)
                .Where(award => award.Role == AwardRole.Award)
                .GroupBy(award => award.Id, (_, same) => same.MinBy(award => award.Mw)!)
                .Where(award => award.Mw > Mw.Zero)
                .ToList();
            var counterflow = new List<Crr>();
            foreach (var (days, upgraded, awards) in runs)
            {
                var taken = awards.Where(award => award.Role == AwardRole.Counterflow).ToList();
                if (FitCheck.OfMerchantRun(upgraded, [.. least, .. taken]) is { Passed: false } verdict)
                    throw new ClearingFailedException(
                        $"The awards of {Name} do not fit from {days}: {verdict.Faults[0]}"
                    );
                counterflow.AddRange(
                    taken.Select(award => Issue(award, $"counterflow:{award.Id}", Hedge.Obligation, days))
                );
            }

            return least
                .Select(award =>
                    Issue(award, $"award:{award.Id}", asked.Single(each => each.Id == award.Id).Hedge, term)
                )
                .Concat(HoldingIntervals.Joined(counterflow));

            Crr Issue(Award award, string id, Hedge hedge, Term days) =>
                new(
                    $"MERCHANT_{Name}:{tou.Name()}:{id}",
                    Sponsor,
                    award.Source,
                    award.Sink,
                    award.Mw,
                    hedge,
                    tou,
                    days,
                    Origin.Merchant
                )
                {
                    TouFrom = hours.Hours.From,
                };
        }
    }
}
