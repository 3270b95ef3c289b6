using CrrScheduler.Calendar.Processes;
using CrrScheduler.Clearing;
using static CrrScheduler.Files.Tests.Calendars.EditedCalendar;

namespace CrrScheduler.Files.Tests.Calendars;

public class ProcessPartsTests
{
    private const string AuctionOnly = """
        monthly:
          fnm-v2:          { when: M-1 BD1 }
          auction-window:  { when: M-1 BD3, needs: fnm-v2 }
          auction-run:     { when: close of auction-window }
          auction-results: { when: M-1 BD5, needs: auction-run }
        """;

    private static readonly ProcessId March = ProcessId.Monthly(2027, 3);
    private static readonly EditedCalendar ThreeTiers = Shipped("three-tiers.yaml");
    private static readonly EditedCalendar Rounds = Shipped("rounds.yaml");

    [Fact]
    public void AMarketMayBeOneAuctionAMonth()
    {
        var calendar = Original.WithProcesses(AuctionOnly).Read();

        Assert.Equal(
            ["fnm-v2", "auction-window", "auction-run", "auction-results", "grid-changes", "settlement"],
            calendar.PlanThroughSettlement(March).Select(step => step.Name)
        );
        Assert.False(calendar.Has(ProcessKind.Annual));
        Assert.Empty(calendar.Plan(ProcessId.Annual(2027)));
    }

    [Fact]
    public void SharesAddUpAndWhatFollowsTheMarketsWaitsForTheLastRound()
    {
        var plan = ThreeTiers.Read().PlanThroughSettlement(March).ToDictionary(step => step.Name);

        string[] windows = ["tier-1", "tier-2", "tier-3", "auction", "auction-2"];
        Assert.Equal([0.5m, 0.75m, null, 0.8m, null], windows.Select(market => plan[$"{market}-window"].Reach));
        Assert.Equal(plan["auction-2-results"].Start, plan[Steps.GridChanges].Start);
        Assert.Equal([new Need(March, "auction-2-results")], plan[Steps.Settlement].Needs);
        Assert.Equal("Auction round 2 bid window", plan["auction-2-window"].Title);
    }

    /// <summary>The rounds and shares are in the style of those markets. The dates are invented.</summary>
    [Theory]
    [InlineData("PJM", "25% 25% 25% 25%", "100%", 75)]
    [InlineData("MISO", "1/3 1/3 1/3", "100%", 100)]
    [InlineData("SPP", "100%", "50% 50%", 300)]
    public void RoundsNeedNoTiers(string name, string annualShares, string monthlyShares, int firstRoundOf300)
    {
        var annual = annualShares.Split(' ');
        var calendar = Original
            .With("California ISO", name)
            .WithProcesses(
                $$"""
                annual:
                  fnm: { when: September Y-1 first Monday }
                {{RoundsOf(annual, "October Y-1 first Tuesday", "fnm")}}
                monthly:
                  fnm-v2: { when: M-2 last BD }
                {{RoundsOf(monthlyShares.Split(' '), "M-1 BD2", $"fnm-v2, auction-{annual.Length}-results of Y")}}
                """
            )
            .Read();

        var windows = calendar.Plan(ProcessId.Annual(2028)).Where(step => step.IsWindow).ToList();
        Assert.Equal(
            Enumerable.Range(1, annual.Length).Select(round => (decimal)round * firstRoundOf300),
            windows.Select(window => Mw.Truncate(300).Share(window.Reach ?? 1).Value)
        );
        Assert.Null(windows[^1].Reach);

        static string RoundsOf(string[] shares, string first, string needs) =>
            string.Join(
                '\n',
                shares.Select(
                    (share, before) =>
                        $$"""
                              auction-{{before + 1}}-window: { share: {{share}}, when: {{(
                                before == 0 ? first : $"1 BD after auction-{before}-results"
                            )}} to 2 BD later, needs: [{{needs}}] }
                              auction-{{before + 1}}-run: { when: close of auction-{{before + 1}}-window }
                              auction-{{before + 1}}-results: { when: 2 BD after auction-{{before + 1}}-run }
                            """
                )
            );
    }

    [Fact]
    public void AnnualTiersMayStandAloneAndAProcessNeedsNoAuction()
    {
        var calendar = Original
            .WithProcesses(
                AuctionOnly.Replace("needs: fnm-v2", "needs: [fnm-v2, tier-3-results of Y]", StringComparison.Ordinal)
                    + """

                    annual:
                      historical-load-window: { when: July Y-1 BD1 to BD15 }
                      eligibility:    { when: 5 BD after historical-load-window }
                      fnm:            { when: August Y-1 BD1 }
                      tier-3-window:  { when: September Y-1 BD1, needs: [eligibility, fnm] }
                      tier-3-run:     { when: close of tier-3-window }
                      tier-3-results: { when: 1 BD after tier-3-run }
                    """
            )
            .Read();

        Assert.Equal(Steps.Tier3Results, calendar.Plan(ProcessId.Annual(2027))[^1].Name);
    }

    [Theory]
    [InlineData("migration-window: { when: M-2 BD1 }", "no step load-migration, which migration-window cannot")]
    [InlineData("eligibility: { when: M-2 BD1 }", "no step forecast-load-window, which eligibility cannot")]
    [InlineData("tier-1-window: { when: M-1 BD2 }", "no step eligibility, which tier-1-window cannot")]
    [InlineData("tier-1-window: { when: M-1 BD2 }", "no step tier-1-results, which tier-1-window cannot")]
    [InlineData("tier-3-run: { when: M-1 BD2 }", "no step tier-2-window, which tier-3-run cannot")]
    [InlineData("auction-3-window: { when: M-1 BD9 }", "no step auction-2-window, which auction-3-window cannot")]
    [InlineData("set-aside: { when: M-1 BD2 }", "no step tier-1-window, which set-aside cannot")]
    [InlineData("fnm-v3: { when: M-1 BD2 }", "no step set-aside, which fnm-v3 cannot")]
    [InlineData("credit-margins: { when: M-1 BD1 }", "auction-window must need credit-margins")]
    [InlineData("fnm-v0: { when: M-2 BD1, needs: auction-results of Y }", "this calendar has no annual process")]
    [InlineData("auction-1-run: { when: close of auction-window }", "auction-run is given twice")]
    [InlineData("tier-4-window: { when: M-1 BD2 }", "'tier-4-window' is not a step of the monthly process")]
    public void APartThatLacksWhatItNeedsIsRefused(string step, string cause) =>
        Assert.Contains(Original.WithProcesses(AuctionOnly).WithSteps(step).Faults(), fault =>
            fault.Cause.Contains(cause, StringComparison.Ordinal)
        );

    [Fact]
    public void AProcessNeedsAMarket() =>
        Assert.Contains(
            "no step auction-window",
            Assert.Single(Original.WithProcesses("monthly:\n  fnm-v2: { when: M-1 BD1 }").Faults()).Cause,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("share: 20%", "share: 100%", "the shares come to 180%")]
    [InlineData("share: 50%", "share: 50", "expected a share above 0 and up to 100%")]
    [InlineData("share: 50%", "share: half", "expected a number such as 25%")]
    [InlineData("1 BD after auction-results to", "M-1 BD15 to", "auction-2-window must need auction-results")]
    [InlineData("1 BD after tier-2-results }", "M-1 BD7, needs: tier-1-results }", "must need tier-2-results")]
    [InlineData("when: M-2 BD10", "when: M-2 BD10, share: 10%", "'share' is not a key of credit-margins")]
    public void SharesAndOrderAreChecked(string old, string edited, string cause) =>
        Assert.Contains(ThreeTiers.With(old, edited).Faults(), fault =>
            fault.Place == ThreeTiers.PlaceOf(old) && fault.Cause.Contains(cause, StringComparison.Ordinal)
        );

    [Fact]
    public void AMonthWaitsForTheLastRoundOfItsYear() =>
        Assert.Equal(
            "auction-window must need auction-4-results of Y: the market cannot run it sooner",
            Assert.Single(Rounds.With("auction-4-results of Y", "auction-3-results of Y").Faults()).Cause
        );
}
