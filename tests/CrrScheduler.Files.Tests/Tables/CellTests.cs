using CrrScheduler.Calendar;
using CrrScheduler.Files.Tables;
using NodaTime;
using static CrrScheduler.Files.Tests.SampleFiles;

namespace CrrScheduler.Files.Tests.Tables;

public class CellTests
{
    private static readonly Column Value = new("value");

    [Theory]
    [InlineData("$1,234.50", 1234.5)]
    [InlineData("(12.50)", -12.5)]
    [InlineData("($12.50)", -12.5)]
    [InlineData("$ (12.50)", -12.5)]
    [InlineData("-$12.50", -12.5)]
    [InlineData("12.5-", -12.5)]
    [InlineData("\u221212.5", -12.5)]
    [InlineData("+.5", 0.5)]
    [InlineData("1.234,5", 1234.5)]
    [InlineData("1\u00A0234,5", 1234.5)]
    [InlineData("1,234,567", 1234567)]
    [InlineData("1.25E+02", 125)]
    [InlineData("$ -", 0)]
    [InlineData("433.73999999999995", 433.74)]
    public void Money_reads_as_accountants_write_it(string cell, double amount) =>
        Assert.Equal((decimal)amount, First(',', row => row.Money(Value), cell));

    [Theory]
    [InlineData("0.30000000000000004", 300)]
    [InlineData("79.99999999999999", 80_000)]
    [InlineData("12 MW", 12_000)]
    public void Mw_loses_a_spreadsheets_noise(string cell, long thousandths) =>
        Assert.Equal(thousandths, First(',', row => row.Mw(Value), cell).Thousandths);

    [Theory]
    [InlineData("NaN", "expected a number")]
    [InlineData("Infinity", "expected a number")]
    [InlineData("1e999", "no larger than")]
    [InlineData("99999999999999999999", "no larger than")]
    [InlineData("1.2345", "at most three decimals")]
    [InlineData("-1", "0 MW or more")]
    [InlineData("$5", "expected a number")]
    [InlineData("5 kW", "expected a number")]
    [InlineData("1,23,4", "expected a number")]
    [InlineData("12 34", "expected a number")]
    [InlineData("--5", "expected a number")]
    [InlineData("", "found an empty cell")]
    public void What_is_no_quantity_is_refused(string cell, string cause) =>
        Assert.Contains(cause, Refusal(() => First(',', row => row.Mw(Value), cell)));

    [Theory]
    [InlineData(',', "1.234", "7", 1.234)]
    [InlineData(',', "1,234", "7", 1234)]
    [InlineData(',', "1,234", "0,5", 1.234)]
    [InlineData(',', "1.234", "0,5", 1234)]
    [InlineData(';', "1,234", "7", 1.234)]
    [InlineData(';', "1,234", "0.5", 1234)]
    [InlineData(';', "1.234", "0.000", 1.234)]
    [InlineData(';', "1.234", "2,25", 1234)]
    [InlineData('\t', "1.234", "7", 1.234)]
    public void A_mark_in_doubt_is_settled_by_the_rest_of_the_file(
        char separator,
        string cell,
        string later,
        double value
    ) => Assert.Equal(value, First(separator, row => row.Number(Value), cell, later));

    [Theory]
    [InlineData(';', "1.234", "7", "write 1234 or 1.2340")]
    [InlineData('\t', "1,234", "7", "is ambiguous")]
    [InlineData(',', "1,23", "0.5", "has a decimal comma, and other numbers")]
    public void A_mark_that_nothing_settles_is_refused(char separator, string cell, string later, string cause) =>
        Assert.Contains(cause, Refusal(() => First(separator, row => row.Number(Value), cell, later)));

    [Fact]
    public void Another_column_of_numbers_is_evidence_and_an_id_is_not()
    {
        Assert.Equal(1.234, Read("id;value;price\nA;1.234;0.5\n"));
        Assert.Equal(1.234, Read("id;value;price\n1.1;1,234;5\n"));

        static double Read(string text) =>
            TableReader
                .Read(Named("t.csv", text), [Columns.Id, Value, Columns.Price], row =>
                    (row.Text(Columns.Id), row.Number(Value))
                )[0]
                .Value.Item2;
    }

    [Theory]
    [InlineData("2024-02-01", "2024-02-02")]
    [InlineData("2024/2/1", "20240202")]
    [InlineData("2/1/2024", "2/2/24")]
    [InlineData("01/02/2024", "13/02/2024")]
    [InlineData("01.02.2024", "02.02.2024")]
    [InlineData("1-Feb-24", "Feb 2, 2024")]
    [InlineData("45323", "45324")]
    [InlineData("45323.999988426", "45324.99931")]
    [InlineData("2024-02-01T00:00:00", "2024-02-29T23:59:59")]
    [InlineData("2/1/2024 12:00:00 AM", "2/2/2024 0:00")]
    public void A_date_reads_in_its_usual_forms(string cell, string later) =>
        Assert.Equal(new LocalDate(2024, 2, 1), First(',', row => row.Date(Value), cell, later));

    [Theory]
    [InlineData(';', "01/02/2024", "02/02/2024", "whether the day or the month comes first")]
    [InlineData(',', "1/13/2024", "13/1/2024", "whether the day or the month comes first")]
    [InlineData(',', "2024-02-30", "2024", "expected a date")]
    [InlineData(',', "45323.5", "45324", "expected a date")]
    [InlineData(',', "2024-02-01T07:00:00Z", "2024-02-01", "expected a date")]
    public void A_date_in_doubt_is_refused(char separator, string cell, string later, string cause) =>
        Assert.Contains(cause, Refusal(() => First(separator, row => row.Date(Value), cell, later)));

    [Theory]
    [InlineData("ON", TimeOfUse.On)]
    [InlineData("On-Peak", TimeOfUse.On)]
    [InlineData("peak", TimeOfUse.On)]
    [InlineData("OFF_PEAK", TimeOfUse.Off)]
    public void A_time_of_use_reads_by_its_usual_names(string cell, TimeOfUse tou) =>
        Assert.Equal(tou, First(',', row => row.Tou(Value), cell));

    [Fact]
    public void A_decimal_comma_counts_whatever_the_unit()
    {
        Assert.Equal(5.5m, First(',', row => row.Quantity(Value, "kW"), "5,5 kW"));
        Assert.Equal(0.125, First(',', row => row.Fraction(Value), "12,5%"));
    }

    [Fact]
    public void A_number_is_no_keyword() =>
        Assert.Contains(
            "expected on, off, weekend or midday, found '1'",
            Refusal(() => First(',', row => row.Tou(Value), "1"))
        );

    [Theory]
    [InlineData("DLAP_NROTH", "unknown location 'DLAP_NROTH'; did you mean DLAP_NORTH?")]
    [InlineData("dlap north", "unknown location 'dlap north'; did you mean DLAP_NORTH?")]
    [InlineData("Elsewhere", "unknown location 'Elsewhere'")]
    public void A_near_miss_gets_a_suggestion(string text, string cause) =>
        Assert.Equal(cause, new Names("location", ["DLAP_SOUTH", "DLAP_NORTH"]).Unknown(text));

    private static T First<T>(char separator, Func<Row, T> read, params string[] cells)
    {
        var text = $"id{separator}value\n" + string.Concat(cells.Select(cell => $"A{separator}\"{cell}\"\n"));
        return TableReader.Read(Named("t.csv", text), [Columns.Id, Value], read)[0].Value;
    }
}
