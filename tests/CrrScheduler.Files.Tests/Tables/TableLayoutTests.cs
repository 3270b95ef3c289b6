using System.Buffers.Binary;
using System.Text;
using CrrScheduler.Files.Tables;
using static CrrScheduler.Files.Tests.SampleFiles;

namespace CrrScheduler.Files.Tests.Tables;

public class TableLayoutTests
{
    private const string Clean = "id,source,mw\nA1,Zoë,1.5\nA2,X,20\n";

    private static readonly string[] Expected = ["A1 Zoë 1.500 Obligation", "A2 X 20.000 Obligation"];

    [Theory]
    [InlineData(Clean)]
    [InlineData("id;source;mw\r\nA1;Zoë;1,5\r\nA2;X;20")]
    [InlineData("id\tsource\tmw\rA1\tZoë\t1.5\rA2\tX\t20\r")]
    [InlineData("sep=;\nid;source;mw\nA1;Zoë;1.5\nA2;X;20\n")]
    [InlineData("Quantity (MW), SOURCE ,Bid_ID\n1.5, \"Zoë\" ,A1\n\"20\",X,A2\n")]
    [InlineData(
        "Bids, March 2027\n\n# by us\nid,source,mw\n,,MW\nA1,Zoë,1.5\n  \n,,\nA2,X,20\nTotal,,21.5\n\nCAISO Public\n"
    )]
    [InlineData("id,source,mw,remarks,\nA1,Zoë,1.5,\"two\nlines, \"\"quoted\"\"\",\nA2,X,20,,\n")]
    [InlineData("id,source,mw\nA1,Zoë,1.5\n\uFEFFid,source,mw\nA2\u200B,\u00A0X,20\n\u001A")]
    [InlineData("```csv\nid,source,mw\nA1,Zoë,1.5\nA2,X,20\n```\n")]
    public void A_table_reads_the_same_however_it_is_laid_out(string text) =>
        Assert.Equal(Expected, Read(Named("t.csv", text)));

    [Theory]
    [InlineData(65001, true)]
    [InlineData(1200, true)]
    [InlineData(1200, false)]
    [InlineData(1201, true)]
    [InlineData(1201, false)]
    [InlineData(1252, false)]
    public void A_table_reads_the_same_in_each_encoding(int codePage, bool marked)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        byte[] bytes = [.. marked ? encoding.Preamble : [], .. encoding.GetBytes(Clean)];
        Assert.Equal(Expected, Read(new InputFile("t.csv", bytes)));
    }

    [Theory]
    [InlineData(new byte[] { 0xC3, 0xAB, 0x20, 0xEB }, "line 2: mixes UTF-8 with another encoding")]
    [InlineData(new byte[] { 0xCC, 0xEE, 0xF1, 0xEA, 0xE2, 0xE0 }, "line 2: the encoding is not")]
    [InlineData(new byte[] { 0x41, 0 }, "line 2: holds a NUL byte")]
    public void Bytes_that_would_be_misread_are_refused(byte[] id, string cause) =>
        Assert.Contains(
            cause,
            Refusal(() => Read(new InputFile("t.csv", (byte[])[.. "id,source,mw\n"u8, .. id, .. ",X,1\n"u8])))
        );

    [Theory]
    [InlineData("", "t.csv: is empty; expected a header with the columns id, source, mw")]
    [InlineData("A1,X,1\n", "line 1: no header found")]
    [InlineData("id,mw\nA1,1\n", "line 1: the column source is missing")]
    [InlineData("id,sorce,mw\nA1,X,1\n", "there is no column source, but there is 'sorce'")]
    [InlineData("id,source,mw,hegde\nA1,X,1,option\n", "there is no column hedge, but there is 'hegde'")]
    [InlineData("id,source,mw,hedge,Hedge\nA1,X,1,,option\n", "columns 4 and 5 both give hedge")]
    [InlineData("id,source,Quantity (kW)\nA1,X,1\n", "column mw")]
    [InlineData("A0,X,1\nid,source,mw\nA1,X,1\n", "line 1: looks like data, but stands above the header in line 2")]
    [InlineData("id,source,mw\nA1,X,1,234\n", "line 2: has more cells than the header, at '234'")]
    [InlineData("id,source,mw,\nA1,X,1,234\n", "line 2: has more cells than the header")]
    [InlineData("id,source,mw,note\nA1,X,1,234,\n", "line 2: has more cells than the header")]
    [InlineData("id,source,mw\nA1,X,1\nA2\n", "line 3, column source: expected a value, found an empty cell")]
    [InlineData("id,source,mw\nA1,X,1\n\nBid 2;X;5\n", "line 4, column source")]
    [InlineData("id,source,mw\nA1,X,1\n\nA2 X 5\n", "line 4, column source")]
    [InlineData("id,source,mw\n\"A1,X,1\nA2,X,2\n", "line 2: a quote is not closed")]
    [InlineData("id,source,mw\n\"A1,X,1\nA2\",X,2\n", "line 2, column id: expected one line")]
    [InlineData(
        "id,source,mw,note\nA1,X,1,\"a\nb\"\nA2,X,oops,\n",
        "line 4, column mw: expected a number, found 'oops'"
    )]
    [InlineData("id,source,mw\n#N/A,X,1\n", "column id: expected a value instead of a spreadsheet's error")]
    public void What_might_be_misread_or_lost_is_refused_with_its_place(string text, string fault) =>
        Assert.Contains(fault, Refusal(() => Read(Named("t.csv", text))));

    [Fact]
    public void Faults_come_all_at_once_up_to_the_limit()
    {
        Assert.Equal(3, Refusal(() => Read(Named("t.csv", "id,source,mw\n,X,a\nA2,X,b\n"))).Split('\n').Length);

        var many = Refusal(() =>
                Read(Named("t.csv", "id,source,mw\n" + string.Concat(Enumerable.Repeat("A,X,?\n", 1000))))
            )
            .Split('\n');
        Assert.Equal(201, many.Length);
        Assert.Contains("reading stopped", many[^1]);
    }

    [Fact]
    public void A_workbook_is_read_from_the_sheet_that_has_the_columns()
    {
        Assert.Equal(
            Expected,
            Read(Workbook(["Read me"], ["Bids", "", "|id|source|mw", "|A1|Zoë|=1.5", "|A2|X|20", "", "CAISO Public"]))
        );
        Assert.Equal(
            ["7 X 1.234 Obligation", "8 X 2.500 Obligation"],
            Read(Workbook(["id|source|mw", "=7|X|=1.234", "=8|X|2,5"]))
        );
    }

    [Fact]
    public void An_error_cell_in_a_workbook_is_not_a_blank_one() =>
        Assert.StartsWith(
            "t.xlsx, row 2, column hedge: expected",
            Refusal(() => Read(Workbook(["id|source|mw|hedge", "A|X|=1|#N/A"])))
        );

    [Fact]
    public void Rows_on_a_second_sheet_are_not_lost() =>
        Assert.Contains(
            "sheet 'S2': has the same columns",
            Refusal(() => Read(Workbook(["id|source|mw", "A|X|=1"], ["id|source|mw", "B|X|=1"])))
        );

    [Fact]
    public void A_zipped_download_reads_as_the_file_inside() => Assert.Equal(Expected, Read(Zip(("t.csv", Clean))));

    [Fact]
    public void A_zip_that_declares_too_much_is_refused_unopened()
    {
        var bytes = Zip(("t.csv", Clean)).Content.ToArray();
        const int SizeInDirectoryEntry = 24;
        BinaryPrimitives.WriteInt32LittleEndian(
            bytes.AsSpan(bytes.AsSpan().IndexOf("PK\u0001\u0002"u8) + SizeInDirectoryEntry),
            int.MaxValue
        );
        Assert.Contains("unzips to more than the limit of 1024 MB", Refusal(() => Read(new InputFile("t.zip", bytes))));
    }

    [Fact]
    public void A_file_past_the_size_limit_is_refused_unread()
    {
        var path = Path.GetTempFileName();
        using (var sparse = File.OpenWrite(path))
            sparse.SetLength(FileLimits.Bytes + 1L);
        var refusal = Refusal(() => InputFile.Open(path));
        File.Delete(path);
        Assert.EndsWith("is larger than the limit of 256 MB", refusal);
    }

    [Fact]
    public void Undeclared_columns_can_be_read_and_a_title_over_nothing_is_a_note()
    {
        var table = new TableReader(Named("t.csv", "id,North,South,,Clocks change on 9 March\nA,1,2\n"), Columns.Id);
        Assert.Equal(["North", "South"], table.OtherColumns.Select(column => column.Name));
        Assert.Equal([2m], table.Rows().Select(row => row.Quantity(table.OtherColumns[1])));
    }

    private static string[] Read(InputFile file) =>
        [
            .. TableReader
                .Read(file, [Columns.Id, Columns.Source, Columns.Mw, Columns.Hedge], row =>
                    $"{row.Text(Columns.Id)} {row.Text(Columns.Source)} {row.Mw(Columns.Mw)} {row.Hedge()}"
                )
                .Select(row => row.Value),
        ];
}
