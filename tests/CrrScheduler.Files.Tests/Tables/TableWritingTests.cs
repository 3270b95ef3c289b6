using System.Text;
using System.Text.Json;
using CrrScheduler.Clearing;
using CrrScheduler.Files.Tables;

namespace CrrScheduler.Files.Tests.Tables;

public class TableWritingTests
{
    private static readonly Table Sample = new(
        ["id", "mw", "price"],
        [
            ["=A1", new Mw(-1500), -2.5m],
            ["a,\"b\"", Mw.Zero, null],
        ]
    );

    [Fact]
    public void Exact_csv_keeps_every_text() =>
        Assert.Equal(
            "id,mw,price\n=A1,-1.500,-2.5\n\"a,\"\"b\"\"\",0.000,\n",
            Encoding.UTF8.GetString(CsvFile.Write(Sample))
        );

    [Fact]
    public void Csv_for_people_guards_formulas_and_leaves_negative_numbers() =>
        Assert.Contains("\n'=A1,-1.500,-2.5\n", Encoding.UTF8.GetString(CsvFile.WriteForPeople(Sample)));

    [Theory]
    [InlineData("=1+1")]
    [InlineData("-5")]
    [InlineData("@x;+y")]
    [InlineData("'=1")]
    [InlineData("'tis Zoë")]
    public void The_reader_undoes_the_guard(string id)
    {
        var file = new InputFile(
            "t.csv",
            CsvFile.WriteForPeople(
                new Table(
                    ["id", "mw"],
                    [
                        [id, 1],
                    ]
                )
            )
        );
        Assert.Equal(id, TableReader.Read(file, [Columns.Id, Columns.Mw], row => row.Text(Columns.Id)).Single().Value);
    }

    [Fact]
    public void Json_has_numbers_as_numbers()
    {
        using var json = JsonDocument.Parse(JsonFile.Write(Sample));
        Assert.Equal("=A1", json.RootElement[0].GetProperty("id").GetString());
        Assert.Equal(-1.5m, json.RootElement[0].GetProperty("mw").GetDecimal());
        Assert.Equal(JsonValueKind.Null, json.RootElement[1].GetProperty("price").ValueKind);
    }

    [Fact]
    public void A_terminal_gets_aligned_columns_and_no_control_characters()
    {
        using var output = new StringWriter { NewLine = "\n" };
        AlignedText.Write(
            new Table(
                ["id", "hours"],
                [
                    ["a\u001Bbc", 7],
                ]
            ),
            output
        );
        Assert.Equal("id    hours\n----  -----\na?bc      7\n", output.ToString());
    }
}
