using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Clearing.Verification;

/// <summary>The independent check for awards that no market cleared, where the only question is whether they fit.</summary>
public static class FitCheck
{
    /// <summary>Checks a merchant run on the upgraded grid. Its counterflow counts among the fixed CRRs.</summary>
    public static Verdict OfMerchantRun(MarketCase after, IReadOnlyList<Award> awards)
    {
        var granted = awards.Where(award => award.Role == AwardRole.Award && award.Mw > Mw.Zero).ToList();
        var asked = after.Nominations.ToDictionary(each => each.Id);
        // Nominations that ask for just what they got are optimal exactly when they are feasible.
        var exact = after with
        {
            Model = WithWholeHubs(after.Model),
            Fixed =
            [
                .. after.Fixed,
                .. awards
                    .Where(award => award.Role == AwardRole.Counterflow)
                    .Select(award => new FixedCrr($"{award.Id}#", award.Source, award.Sink, award.Mw)),
            ],
            Nominations =
            [
                .. granted.Select(award => asked[award.Id] with { Mw = Mw.Min(award.Mw, asked[award.Id].Mw) }),
            ],
        };
        return Verifier.Check(exact, new ClearingResult(MarketKind.Allocation, granted, []));
    }

    /// <summary>Only the allocation tiers split a hub over its generators.</summary>
    public static NetworkModel WithWholeHubs(NetworkModel model) =>
        model with
        {
            Aggregates =
            [
                .. model.Aggregates.Select(each =>
                    each.Type == LocationType.Hub ? each with { Type = LocationType.Lap } : each
                ),
            ],
        };
}
