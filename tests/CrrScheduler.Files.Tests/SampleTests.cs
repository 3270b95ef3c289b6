using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.Holdings;
using CrrScheduler.Files.Load;
using CrrScheduler.Files.Orders;
using CrrScheduler.Files.Prices;
using CrrScheduler.Market;
using CrrScheduler.Market.Load;
using CrrScheduler.Market.Settlement;
using static CrrScheduler.Files.Tests.SampleFiles;
using static CrrScheduler.Files.Tests.Triangle;

namespace CrrScheduler.Files.Tests;

/// <summary>Each folder of Samples has one trait of real files. The networks are the <see cref="Triangle"/>.</summary>
public class SampleTests
{
    private static readonly MarketCalendar California = CalendarFile.Read(CalendarFile.Default);

    [Theory]
    [InlineData("case-con-file", 100, "")]
    [InlineData("contingency-reversed-name", 100, "")]
    [InlineData("fixed-option-column", 150, "the column 'CRR Type' was read as hedge")]
    [InlineData("matpower-inf-rating", 150, "")]
    [InlineData("matpower-interface-limits-no-remark", 60, "")]
    [InlineData("matpower-isolated-bus", 100, "")]
    [InlineData("matpower-kv-zero", 150, "no base voltage")]
    [InlineData("matpower-phase-shift-no-remark", 150, "phase shift")]
    [InlineData("raw-apostrophe", 150, "")]
    [InlineData("raw-ic1", 150, "IC is not 0")]
    [InlineData("raw-impedance-correction", 133.333, "phase shift")]
    [InlineData("raw-one-title", 150, "title lines")]
    [InlineData("raw-rawx", 150, "")]
    [InlineData("raw-substation-open-breaker", 100, "Open switches")]
    [InlineData("raw-v30-no-version", 150, "")]
    [InlineData("raw-v32", 150, "")]
    [InlineData("raw-v33-says-34", 100, "says it is RAW version 34, but is laid out as version 33")]
    [InlineData("raw-zipped", 150, "")]
    public void A_case_gives_its_award_and_says_what_it_assumed(string sample, double mw, string remark)
    {
        using var remarks = new FileRemarks();

        Assert.Equal(mw, Award(CaseFiles.Read(PathOf(sample))));
        Assert.Equal(remark.Length > 0 ? 1 : 0, remarks.Lines.Count);
        Assert.Contains(remark, string.Concat(remarks.Lines));
    }

    [Theory]
    [InlineData("case-misnamed-contingencies", "unknown file 'contingency.csv'; did you mean contingencies.csv?")]
    [InlineData("model-misnamed-table/model", "unknown file 'contingency.csv'; did you mean contingencies.csv?")]
    [InlineData("bids-kw-units-row", "line 2, column quantity: is in 'kW'")]
    [InlineData("load-kw-units-row", "line 2, column North: is in 'kW'")]
    [InlineData("prices-cut-download", "line 49: is cut short")]
    [InlineData("oasis-error-zip", "an error that OASIS sent: No data for this query (code 1000)")]
    public void What_would_be_misread_is_refused(string sample, string fault) =>
        Assert.Contains(
            fault,
            Refusal(() =>
                sample.Split('-')[0] switch
                {
                    "model" => ModelFiles.Read(PathOf(sample)),
                    "load" => Load(sample),
                    "prices" or "oasis" => Paid(sample),
                    _ => CaseFiles.Read(PathOf(sample)),
                }
            )
        );

    [Theory]
    [InlineData("load-hour-as-clock", "North", 1022, 24)]
    [InlineData("load-timestamp", "North", 1022, 24)]
    [InlineData("load-long-layout", "LAP_A LAP_B", 1022, 24)]
    [InlineData("load-spring-empty-row", "North", 0, 23)]
    public void Load_gives_its_metrics(string sample, string series, int onPeak, int hours)
    {
        var loads = Load(sample);

        Assert.Equal(series.Split(' '), loads.Select(load => load.Series));
        Assert.All(loads, load =>
            Assert.Equal(
                (hours, onPeak, 1024.0),
                (load.Hours().Count(), Metric(load, TimeOfUse.On), Metric(load, TimeOfUse.Off))
            )
        );

        static double Metric(HourlyLoad load, TimeOfUse tou) =>
            LoadMetric
                .Of(load, California, California.TermOf(MarketPeriod.Month(2027, 3)), tou, new MarketRules())
                .Metric.ToDouble();
    }

    // The path is worth its hour's number: 7 + … + 22 on-peak, and the rest of 300 off-peak.
    [Theory]
    [InlineData("oasis-xml")]
    [InlineData("prices-local-interval-start")]
    public void Prices_give_their_payments(string sample) => Assert.Equal([232m, 68m], Paid(sample));

    [Fact]
    public void A_bid_in_one_row_is_flat()
    {
        var model = Model with
        {
            PNodes = [new("GEN_10", LocationType.Generator, 1), new("DLAP_NORTH", LocationType.Load, 2)],
        };

        var bids = PortfolioFiles.ReadBids(
            InputFile.Open(PathOf("bid-in-one-row.csv")),
            model,
            "P",
            [MarketPeriod.Month(2027, 3)]
        );

        Assert.Equal([new BidPoint(Mw.Zero, 300), new(new Mw(25_000), 300)], Assert.Single(bids).Value.Value.Points);
    }

    private static IReadOnlyList<HourlyLoad> Load(string sample) =>
        LoadFile.Read([InputFile.Open(PathOf($"{sample}/load.csv"))], California);

    private static List<decimal> Paid(string sample)
    {
        var held = HoldingsFile
            .Read(InputFile.Open(PathOf($"{sample}/holdings.csv")))
            .Select(crr => Position.Of(crr.Value))
            .ToList();
        var (prices, covered) = DayAheadFile
            .Read(Directory.GetFiles(PathOf(sample), "p.*").Select(InputFile.Open), California)
            .Single();
        return [.. new Payments(prices, covered).Of(held).Select(payment => payment.Amount)];
    }
}
