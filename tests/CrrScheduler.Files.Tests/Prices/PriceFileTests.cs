using System.IO.Compression;
using System.Text;
using CrrScheduler.Calendar;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Files.Prices;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Market.Prices;
using NodaTime;

namespace CrrScheduler.Files.Tests.Prices;

public class PriceFileTests
{
    private const string Header = "INTERVALSTARTTIME_GMT,OPR_DT,OPR_HR,NODE,MARKET_RUN_ID,LMP_TYPE,MW\n";

    private static readonly MarketCalendar California = CalendarFile.Read(CalendarFile.Default);

    [Theory]
    [InlineData("2027-11-07T09:00:00-00:00", 25)]
    [InlineData("2027-11-07T09:00:00-00:00", 3)]
    [InlineData("", 25)]
    public void TheRepeatedHourLiesBetweenHours2And3(string start, int number)
    {
        var (prices, covered) = Assert.Single(
            Read(
                Csv(
                    $"{Header},2027-11-07,3,N,DAM,MCC,3\n{start},2027-11-07,{number},N,DAM,MCC,-2.50001\n"
                        + ",2027-11-07,2,n,DAM,MCC,2\n,2027-11-07,2,N,DAM,LMP,40\n,2027-11-07,2,N,DAM,MCC,2.0\n"
                )
            )
        );

        Assert.Equal([2m, -2.50001m, 3m], prices.Find("N")![145..148].Select(MonthPrices.InDollars));
        Assert.Equal([145, 146, 147], covered.Index().Where(hour => hour.Item).Select(hour => hour.Index));
    }

    [Theory]
    [InlineData(",2027-03-14,3,N,DAM,MCC,1", "2027-03-14 has no hour 3")]
    [InlineData(",2027-03-02,25,N,DAM,MCC,1", "2027-03-02 has no hour 25")]
    [InlineData("2027-03-01T08:00:00-00:00,2027-03-01,2,N,DAM,MCC,1", "is hour 1 of 2027-03-01")]
    [InlineData(",2027-03-01,1,N,RTM,MCC,1", "expected DAM")]
    [InlineData(",2027-03-01,1,N,DAM,MCC,", "(N, 2027-03-01, hour 1): expected a number")]
    [InlineData(",2027-03-01,1,N,DAM,MMC,1", "found 'MMC'")]
    [InlineData(",2027-03-01,1,N,DAM,LMP,1", "no congestion prices found")]
    [InlineData(",2027-03-01,1,N,DAM,MCC,1\n,2027-03-01,1,N,DAM,MCC,2", "is 2 here, but an earlier row gave 1")]
    public void ADoubtfulRowIsRefused(string rows, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<BadInputException>(() => Read(Csv(Header + rows))).Message,
            StringComparison.Ordinal
        );

    // Hour 2 of the day, whichever way it is written.
    [Theory]
    [InlineData("Interval Start", "2027-03-15 01:00:00")]
    [InlineData("Interval Start", "3/15/2027 1:00 AM")]
    [InlineData("Interval Start", "2027-03-15T08:00Z")]
    [InlineData("INTERVALSTARTTIME_GMT", "2027-03-15 08:00")]
    [InlineData("Interval Start,Date,HE", "2027-03-15 01:00,2027-03-15,2")]
    [InlineData("Interval Start,Date,HE", "2027-03-15 08:00,2027-03-15,2")]
    public void ATimeWithNoZoneIsTheMarketsUnlessTheFileShowsGmt(string titles, string cells)
    {
        var (prices, covered) = Assert.Single(Read(Csv($"{titles},NODE,LMP_TYPE,MW\n{cells},N,MCC,1\n")));

        Assert.Equal(Instant.FromUtc(2027, 3, 15, 8, 0), prices.Hours[Array.IndexOf(covered, true)].Start);
    }

    [Theory]
    [InlineData(
        "Interval Start,NODE,LMP_TYPE,MW\n2027-11-07 01:00,N,MCC,1",
        "comes twice on the day when the clock goes back"
    )]
    [InlineData("Interval Start,NODE,LMP_TYPE,MW\n2027-03-14 02:00,N,MCC,1", "expected an hour's start")]
    [InlineData("<!DOCTYPE html><title>OASIS is down</title>", "is a web page")]
    [InlineData("<OASISReport><REPORT_DATA><VALUE>2", "the XML is damaged or cut short")]
    [InlineData(
        "<OASISReport><MKT_TYPE>RTM</MKT_TYPE><REPORT_DATA><VALUE>2</VALUE></REPORT_DATA></OASISReport>",
        "record 1, column MARKET_RUN_ID: expected DAM"
    )]
    public void ADownloadThatCannotBeTrustedIsRefused(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<BadInputException>(() => Read(Csv(text))).Message);

    [Fact]
    public void AZipMayHoldAFileForEachComponent()
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (component, price) in new[] { ("LMP", 40), ("MCC", 3) })
            {
                using var entry = zip.CreateEntry($"{component}.csv").Open();
                entry.Write(Csv($"{Header},2027-03-01,1,N,DAM,{component},{price}").Content.Span);
            }
        }

        var months = Read(Csv($"{Header},2027-04-01,1,N,DAM,MCC,4"), new InputFile("day.zip", bytes.ToArray()));

        Assert.Equal([3m, 4m], months.Select(month => MonthPrices.InDollars(month.Prices.Find("N")![0])));
    }

    [Fact]
    public void AuctionPricesAreWrittenAsOasisDoesAndReadBack()
    {
        var march = new Term(new LocalDate(2027, 3, 1), new LocalDate(2027, 3, 31));
        ClearingPrices[] clearings =
        [
            new("AUC_MN_2027_M03", march, TimeOfUse.On, new Dictionary<string, decimal> { ["A"] = 40.0000m }),
            new(
                "AUC_MN_2027_M03",
                march,
                TimeOfUse.Off,
                new Dictionary<string, decimal> { ["A"] = 1.125m, ["=B"] = -0.0001m }
            ),
        ];
        const string Dates =
            "2027-03-01T00:00:00,2027-03-31T23:59:59,2027-03-01T08:00:00-00:00,2027-04-01T06:59:59-00:00";

        var written = CsvFile.WriteForPeople(ClearingPriceFile.Table(clearings, California));
        var read = ClearingPriceFile.Read([new InputFile("prices.csv", written)]);

        Assert.Equal(
            $"""
            MARKET_NAME,MARKET_TERM,TIME_OF_USE,START_DATE,END_DATE,START_DATE_GMT,END_DATE_GMT,APNODE_ID,APNODE_ID_PRICE,XML_DATA_ITEM
            AUC_MN_2027_M03,Monthly,OFF,{Dates},'=B,-0.0001,LT_OFF_PRC
            AUC_MN_2027_M03,Monthly,OFF,{Dates},A,1.125,LT_OFF_PRC
            AUC_MN_2027_M03,Monthly,ON,{Dates},A,40.00,ON_PRC

            """,
            Encoding.UTF8.GetString(written)
        );
        Assert.Equal([(march, TimeOfUse.Off), (march, TimeOfUse.On)], read.Select(each => (each.Term, each.Tou)));
        Assert.Equal((1.1251m, 40m), (read[0].OfPath("A", "=B")!.Value, read[1].Prices["A"]));
    }

    [Fact]
    public void TheTemplatesAreRead()
    {
        Assert.Single(Read(new InputFile("a.csv", CsvFile.Write(DayAheadFile.Template))));
        Assert.Single(ClearingPriceFile.Read([new InputFile("b.csv", CsvFile.Write(ClearingPriceFile.Template))]));
    }

    private static InputFile Csv(string text) => new("prices.csv", Encoding.UTF8.GetBytes(text));

    private static IReadOnlyList<CoveredMonth> Read(params InputFile[] files) => DayAheadFile.Read(files, California);
}
