using System.Text;
using System.Text.RegularExpressions;
using System.Xml;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Tables;

/// <summary>
/// OASIS answers in XML unless it is asked for CSV, and sends its errors in XML whatever it is asked for. A report becomes
/// a table with the columns of the CSV download, and a row for each REPORT_DATA.
/// </summary>
internal static partial class OasisXml
{
    /// <summary>The elements that are read, and their columns. MKT_TYPE and UOM stand in the header of a run of records.</summary>
    private static readonly (string Element, string Column)[] Fields =
    [
        ("MKT_TYPE", "MARKET_RUN_ID"),
        ("UOM", "UOM"),
        ("DATA_ITEM", "XML_DATA_ITEM"),
        ("RESOURCE_NAME", "NODE"),
        ("OPR_DATE", "OPR_DT"),
        ("INTERVAL_NUM", "OPR_HR"),
        ("INTERVAL_START_GMT", "INTERVALSTARTTIME_GMT"),
        ("VALUE", "VALUE"),
    ];

    private const int HeaderFields = 2;

    public static bool IsMarkup(string text) => Markup().IsMatch(text);

    public static Sheet Read(string name, string text)
    {
        if (!text.Contains("OASIS", StringComparison.Ordinal) || WebPage().IsMatch(text))
            throw new BadInputException(name, "is a web page or an XML file; expected CSV, .xlsx or a report of OASIS");
        try
        {
            using var xml = XmlReader.Create(new StringReader(text.TrimStart()));
            return new Sheet(name, Rows(name, xml), ',') { IsXml = true };
        }
        catch (XmlException error)
        {
            throw new BadInputException(
                $"{name}, line {error.LineNumber}",
                "the XML is damaged or cut short; download it again"
            );
        }
    }

    private static string Rows(string name, XmlReader xml)
    {
        var rows = new StringBuilder().AppendJoin(',', Fields.Select(field => field.Column)).Append('\n');
        var cells = new string?[Fields.Length];
        var element = "";
        var code = "";
        while (xml.Read())
        {
            if (xml.NodeType == XmlNodeType.Element)
                element = xml.LocalName;
            else if (xml.NodeType is XmlNodeType.Text or XmlNodeType.CDATA)
                Take(xml.Value.Trim());
            else if (xml is { NodeType: XmlNodeType.EndElement, LocalName: "ERROR" })
                throw Error("no description");
            else if (xml is { NodeType: XmlNodeType.EndElement, LocalName: "REPORT_DATA" })
            {
                rows.AppendJoin(',', cells.Select(Spell)).Append('\n');
                cells.AsSpan(HeaderFields).Clear();
            }
        }

        return rows.ToString();

        void Take(string value)
        {
            if (element == "ERR_CODE")
                code = value;
            else if (element == "ERR_DESC")
                throw Error(value);
            else if (Array.FindIndex(Fields, field => field.Element == element) is >= 0 and var at)
                cells[at] = value;
        }

        BadInputException Error(string description) =>
            new(name, Names.Printable($"holds no data, but an error that OASIS sent: {description} (code {code})"));
    }

    private static string? Spell(string? cell) =>
        cell.AsSpan().ContainsAny(",\"\r\n") ? CsvFile.Quoted(cell!.ReplaceLineEndings(" ")) : cell;

    [GeneratedRegex(@"\A\s*<(\?xml|!DOCTYPE|html|(\w+:)?OASIS)", RegexOptions.IgnoreCase)]
    private static partial Regex Markup();

    [GeneratedRegex(@"\A\s*<(!DOCTYPE|html)", RegexOptions.IgnoreCase)]
    private static partial Regex WebPage();
}
