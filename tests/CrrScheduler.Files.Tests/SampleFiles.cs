using System.IO.Compression;
using System.Security;
using System.Text;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Cases;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Tests;

/// <summary>A three-bus auction with every kind of file, and ways to save and spoil files.</summary>
internal static class SampleFiles
{
    public const string Grid = """
        function mpc = triangle
        mpc.bus = [
          1 3 0 0 0 0 1 1 0 230 1 1.1 0.9;
          2 1 0 0 0 0 1 1 0 230 1 1.1 0.9;
          3 1 0 0 0 0 1 1 0 115 1 1.1 0.9;
        ];
        mpc.gen = [];
        mpc.branch = [
          1 2 0 0.1 0 100 120 0 0 0 1 -30 30;
          1 2 0 -0.2 0 50 0 0 0 0 1 -30 30;
          2 3 0 0.5 0 80 0 0 0.5 0 1 -30 30;
          1 3 0 0 0 0 0 0 0 0 0 -30 30;
        ];
        """;

    public static IReadOnlyDictionary<string, string> Case { get; } =
        new Dictionary<string, string>
        {
            ["market.json"] = "{\n\"kind\": \"auction\",\n\"capacityFactor\": 0.5,\n\"years\": [2028]\n}",
            ["network.m"] = Grid,
            ["pnodes.csv"] = "pnode,type,bus\nGEN_A,generator,1\nLOAD_B,load,2\nLOAD_C,load,3\n",
            ["apnodes.csv"] =
                "apnode,type,pnode,factor\nLAP,lap,LOAD_B,0.33333333\nLAP,lap,LOAD_C,0.66666666\nSUB,sublap,LOAD_C,1\n",
            ["interfaces.csv"] = "interface,branch,weight\nTIE,1_2_1,1\nTIE,1_2_2,-1\n",
            ["interface-limits.csv"] =
                "interface,type,forward_mw,reverse_mw,factor,set_aside_mw\nTIE,intertie,100,,0.8,20\n",
            ["contingencies.csv"] = "contingency,branch\nC1,1_2_1\nC2,1_2_2\nC2,2_3_1\n",
            ["outages.csv"] = "branch\n1_3_1\n",
            ["fixed.csv"] = "id,source,sink,mw,hedge,year\nF1,GEN_A,LAP,5.5,option,\nF2,GEN_A,SUB,7,obligation,2028\n",
            ["bids.csv"] =
                "id,participant,side,source,sink,mw,price\nB1,P,buy,GEN_A,LAP,0,40\nB1,P,buy,GEN_A,LAP,10.125,30.5\n"
                + "B2,Q,sell,GEN_A,SUB,0,-5\nB2,Q,sell,GEN_A,SUB,3,6\n",
        };

    public static NetworkModel Model { get; } = ModelFiles.Read(Folder());

    public static InputFile Named(string name, string text) =>
        new(name, Encoding.UTF8.GetBytes(text)) { Remarks = FileRemarks.Current };

    /// <summary>The case, with a text replaced in one file.</summary>
    public static FileSet Folder(string? name = null, string from = "", string to = "") =>
        new(
            Case.Select(file =>
                Named(file.Key, file.Key == name ? file.Value.Replace(from, to, StringComparison.Ordinal) : file.Value)
            )
        );

    public static string Refusal(Func<object> read) => Assert.Throws<BadInputException>(read).Message;

    /// <summary>
    /// Each row is a text of cells with | between them. A cell that starts with = is a number, one with # an error.
    /// </summary>
    public static InputFile Workbook(params string[][] sheets)
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string Office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        var numbers = Enumerable.Range(1, sheets.Length).ToList();
        var listed = string.Concat(numbers.Select(n => $"<sheet name='S{n}' sheetId='{n}' r:id='r{n}'/>"));
        return Zip([
            ("_rels/.rels", Links($"<Relationship Id='b' Type='{Office}/officeDocument' Target='xl/workbook.xml'/>")),
            ("xl/workbook.xml", $"<workbook {Main} xmlns:r='{Office}'><sheets>{listed}</sheets></workbook>"),
            (
                "xl/_rels/workbook.xml.rels",
                Links(
                    string.Concat(
                        numbers.Select(n =>
                            $"<Relationship Id='r{n}' Type='{Office}/worksheet' Target='worksheets/sheet{n}.xml'/>"
                        )
                    )
                )
            ),
            .. numbers.Select(n =>
                (
                    $"xl/worksheets/sheet{n}.xml",
                    $"<worksheet {Main}><sheetData>{string.Concat(sheets[n - 1].Select(RowXml))}</sheetData></worksheet>"
                )
            ),
        ]) with
        {
            Name = "t.xlsx",
        };

        static string Links(string links) =>
            $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{links}</Relationships>";

        static string RowXml(string row) => $"<row>{string.Concat(row.Split('|').Select(CellXml))}</row>";

        static string CellXml(string cell) =>
            cell switch
            {
                "" => "<c/>",
                ['=', .. var number] => $"<c><v>{number}</v></c>",
                ['#', ..] => $"<c t='e'><v>{cell}</v></c>",
                _ => $"<c t='inlineStr'><is><t>{SecurityElement.Escape(cell)}</t></is></c>",
            };
    }

    public static InputFile Zip(params (string Name, string Text)[] entries)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            foreach (var (name, text) in entries)
            {
                using var entry = zip.CreateEntry(name).Open();
                entry.Write(Encoding.UTF8.GetBytes(text));
            }
        }

        return new InputFile("t.zip", bytes.ToArray());
    }
}
