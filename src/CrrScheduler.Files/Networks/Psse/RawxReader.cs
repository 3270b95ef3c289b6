using System.Text.Json;

namespace CrrScheduler.Files.Networks.Psse;

/// <summary>
/// RAWX is PSS/E's case as JSON: tables whose fields go by name. Their rows are put in the order of RAW version 35, so
/// that all that follows is one code path.
/// </summary>
internal sealed class RawxReader(JsonElement network, RawFaults faults)
{
    private static readonly Dictionary<string, string> LeftOut = new(StringComparer.OrdinalIgnoreCase)
    {
        ["twotermdc"] = "Two-terminal DC lines",
        ["vscdc"] = "Voltage source converter DC lines",
        ["ntermdc"] = "Multi-terminal DC lines",
        ["facts"] = "FACTS devices",
        ["gne"] = "GNE devices",
    };

    /// <summary>The tables that are read, and those that change no flow in a DC model.</summary>
    private static readonly Names Tables = new(
        "table",
        (
            "caseid bus acline sysswd transformer impcor msline sub subnode subswd subterm general gauss newton adjust tysl "
            + "solver rating load fixshunt generator area zone iatrans iatransfer owner swshunt indmach ntermdcconv "
            + "ntermdcbus ntermdclink"
        ).Split(' ')
    );

    public static RawCase Read(string name, string content)
    {
        var faults = new RawFaults(name);
        try
        {
            using var json = JsonDocument.Parse(
                content,
                new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip }
            );
            // A copy, because loads and generators are read only when asked for, after the document is gone.
            return Member(json.RootElement, "network") is { ValueKind: JsonValueKind.Object } network
                ? new RawxReader(network.Clone(), faults).Read()
                : throw faults.Last(null, "expected a RAWX case, but it has no \"network\"");
        }
        catch (JsonException error)
        {
            throw faults.Last(
                $"line {error.LineNumber + 1}",
                $"is not valid JSON: {error.Message.Split(" LineNumber")[0]}"
            );
        }
        catch (InvalidOperationException)
        {
            throw faults.Last(null, "is not valid JSON: a \\u escape is half of a character");
        }
    }

    private static JsonElement Member(JsonElement element, string name) =>
        element.ValueKind == JsonValueKind.Object
            ? element
                .EnumerateObject()
                .FirstOrDefault(member => member.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
                .Value
            : default;

    private static string TextOf(JsonElement cell) =>
        cell.ValueKind switch
        {
            JsonValueKind.String => cell.GetString()!.Trim(),
            JsonValueKind.Null => "",
            _ => cell.GetRawText(),
        };

    /// <summary>A run of fields that are not read.</summary>
    private static string Gap(int fields) => string.Join(' ', Enumerable.Repeat("-", fields));

    private static string Winding(int n) =>
        $"windv{n} nomv{n} ang{n} wdg{n}rate1 wdg{n}rate2 {Gap(10)} cod{n} {Gap(7)} tab{n}";

    private RawCase Read()
    {
        var raw = new RawCase(faults)
        {
            Heading = Rows("caseid", "ic sbase rev").FirstOrDefault() ?? new RawRecord("caseid", 1, [], faults),
            Version = 35,
            Buses = Rows("bus", "ibus name baskv ide area zone owner"),
            ReadInjectionTables = () =>
                (Rows("load", "ibus - stat - - pl - ip - yp"), Rows("generator", $"ibus - pg {Gap(12)} stat - pt")),
            Lines = Rows("acline", $"ibus jbus ckt rpu xpu - - rate1 rate2 {Gap(14)} stat"),
            SwitchingDevices = Rows("sysswd", $"ibus jbus ckt xpu rate1 rate2 {Gap(10)} stat"),
        };
        string[] parts =
        [
            $"ibus jbus kbus ckt cw cz {Gap(5)} stat {Gap(9)} zcod",
            "r1_2 x1_2 sbase1_2 r2_3 x2_3 sbase2_3 r3_1 x3_1 sbase3_1",
            Winding(1),
            Winding(2),
            Winding(3),
        ];
        var transformers = Array.ConvertAll(parts, fields => Rows("transformer", fields));
        foreach (var (at, first) in transformers[0].Index())
            raw.Transformers.Add([
                .. transformers.Take(first.Number(2, "kbus", 0) != 0 ? 5 : 4).Select(part => part[at]),
            ]);
        raw.ImpedanceCorrections.AddRange(Rows("impcor", "itable tap refact imfact"));
        raw.MultiSectionLines.AddRange(
            Rows("msline", "ibus jbus mslid met dum1 dum2 dum3 dum4 dum5 dum6 dum7 dum8 dum9")
        );
        ReadSubstations(raw);
        RemarkOnTheRest(raw);
        return raw;
    }

    private void ReadSubstations(RawCase raw)
    {
        var switches = BySubstation("subswd", "inode jnode swdid name type stat nstat xpu rate1");
        // A branch's other buses stand before its id, and other equipment has none.
        var terminals = BySubstation("subterm", "ibus inode type jbus kbus eqid", fields =>
            [.. fields.Where((field, at) => at is not (3 or 4) || field is not ("" or "0"))]
        );
        foreach (var nodes in BySubstation("subnode", "inode name ibus stat"))
            raw.Substations.Add(new RawSubstation([.. nodes], [.. switches[nodes.Key]], [.. terminals[nodes.Key]]));
    }

    private void RemarkOnTheRest(RawCase raw)
    {
        foreach (var table in network.EnumerateObject().Where(table => !Tables.TryFind(table.Name, out _)))
        {
            if (Member(table.Value, "data") is { ValueKind: JsonValueKind.Array } data && data.GetArrayLength() == 0)
                continue;
            if (LeftOut.TryGetValue(table.Name, out var devices))
                raw.LeaveOut(devices);
            else if (
                Tables.Nearest(table.Name) is { } meant
                && Member(network, meant).ValueKind == JsonValueKind.Undefined
            )
                faults.Add(null, Tables.Unknown(table.Name));
            else
                raw.Remarks.Add($"The table {Names.Quote(table.Name)} of the network file was not read.");
        }

        if (Rows("sysswd", "rsetnam").Exists(row => row.Text(0).Length > 0))
            raw.Remarks.Add("Switching devices that take their ratings from a named set have no limit here.");
    }

    private ILookup<string, RawRecord> BySubstation(
        string table,
        string fields,
        Func<List<string>, List<string>>? arrange = null
    ) => Rows(table, "isub").Zip(Rows(table, fields, arrange)).ToLookup(row => row.First.Text(0), row => row.Second);

    /// <param name="fields">The fields to take, in order, with spaces between.</param>
    private List<RawRecord> Rows(string table, string fields, Func<List<string>, List<string>>? arrange = null)
    {
        var element = Member(network, table);
        if (element.ValueKind == JsonValueKind.Undefined)
            return [];
        if (
            Member(element, "fields") is not { ValueKind: JsonValueKind.Array } titles
            || Member(element, "data") is not { ValueKind: JsonValueKind.Array } data
        )
            throw faults.Last(table, "expected the lists \"fields\" and \"data\"");

        var names = titles.EnumerateArray().Select(title => TextOf(title).ToLowerInvariant()).ToList();
        var positions = Array.ConvertAll(fields.Split(' '), field => names.IndexOf(field));
        // A table of one row may have it bare.
        List<JsonElement> rows = data.EnumerateArray().All(row => row.ValueKind == JsonValueKind.Array)
            ? [.. data.EnumerateArray()]
            : [data];
        var records = new List<RawRecord>();
        foreach (var row in rows)
        {
            var cells = row.EnumerateArray().ToList();
            var values = positions.Select(at => at >= 0 && at < cells.Count ? TextOf(cells[at]) : "").ToList();
            records.Add(new RawRecord(table, records.Count + 1, arrange?.Invoke(values) ?? values, faults));
        }

        return records;
    }
}
