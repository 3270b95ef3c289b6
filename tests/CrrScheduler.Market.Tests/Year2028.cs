using CrrScheduler.Market.Eligibility;
using CrrScheduler.Market.Orders;
using NodaTime;

namespace CrrScheduler.Market.Tests;

/// <summary>The first season of 2028, on-peak, for an LSE in NORTH.</summary>
internal static class Year2028
{
    public static readonly MarketPeriod Season = MarketPeriod.Season(2028, 1);

    public static Term In(int year) => California.TermOf(Season with { Year = year });

    public static Crr Seasonal(string source, string sink, double mw, int year) =>
        Held(source, sink, mw, Origin.Seasonal, In(year));

    public static IEnumerable<Crr> LongTerm(
        string source,
        string sink,
        double mw,
        int first,
        int last,
        Origin origin = Origin.LongTerm
    ) => Enumerable.Range(first, last - first + 1).Select(year => Held(source, sink, mw, origin, In(year)));

    public static TierLimit Metric(double mw, string lse = "LSE", string lap = "NORTH") =>
        TierLimit.OfLoad(lse, lap, Season, TimeOfUse.On, MW(mw));

    public static Renewals Renewable(
        Crr[] holdings,
        RenewalElection[]? elections = null,
        Dictionary<string, LocalDate>? migratedOn = null
    ) => new(California, holdings, migratedOn ?? [], elections ?? [], Places, Rules);

    public static List<string> Causes(
        IReadOnlyList<TierLimit> limits,
        params (string Source, string Sink, double Mw)[] paths
    ) =>
        [
            .. new NominationRules("LSE", limits, Places, Rules)
                .Faults(
                    Lines(
                        paths.Select(
                            (path, i) =>
                                new Order<Nomination>(
                                    limits[0].Period,
                                    TimeOfUse.On,
                                    new Nomination($"n{i}", "LSE", path.Source, path.Sink, MW(path.Mw))
                                )
                        )
                    )
                )
                .Select(fault => fault.Cause),
        ];

    /// <summary>That much is accepted, a thousandth more is not, and every explanation adds up.</summary>
    public static void AssertMost(TierLimit limit, string source, double mw, string sink = "NORTH")
    {
        Assert.Empty(Causes([limit], (source, sink, mw)));
        var over = Causes([limit], (source, sink, (MW(mw) + Mw.Step).ToDouble()));
        Assert.NotEmpty(over);
        Assert.All(over, cause => Assert.Contains("which is 0.001 over", cause));
        Assert.Equal(limit.Mw, limit.Terms.Sum(term => term.Mw));
        Assert.All([.. limit.Paths ?? [], .. limit.Sources ?? []], (Cap cap) =>
            Assert.Equal(cap.Mw, cap.Terms.Sum(term => term.Mw))
        );
    }
}
