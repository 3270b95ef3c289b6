using CrrScheduler.Clearing.Grid;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Networks.Psse;

/// <summary>Takes a DC model from a PSS/E RAW file of versions 33 to 35, and says what that leaves out.</summary>
internal static class RawReader
{
    /// <summary>The sections after the transformers, in order, and what each holds that would move real power.</summary>
    private static readonly string?[] LaterSections =
    [
        null,
        "Two-terminal DC lines",
        "Voltage source converter DC lines",
        "Transformer impedance corrections",
        "Multi-terminal DC lines",
        null,
        null,
        null,
        null,
        "FACTS devices",
    ];

    public static Network Read(InputFile file)
    {
        var text = new RawText(file);
        var grid = new RawGrid();
        var (version, systemMva) = ReadHeading(text);
        foreach (var record in text.Section("bus"))
            grid.AddBus(record);
        if (grid.Buses.Count == 0)
            text.Faults.Add(new Fault(file.Name, "it has no buses"));
        BadInputException.ThrowIfAny(text.Faults);

        foreach (var section in (string[])["load", "fixed shunt", "generator"])
            text.Skip(section);
        // Version 34 gave branches a name and twelve ratings in place of three, and added switching devices.
        foreach (var record in text.Section("branch"))
            AddLine(grid, record, reactance: 4, rating: version == 33 ? 6 : 7, status: version == 33 ? 13 : 23);
        if (version > 33 && !text.Boundary.Contains("begin transformer", StringComparison.OrdinalIgnoreCase))
        {
            foreach (var record in text.Section("switching device"))
                AddLine(grid, record, reactance: 3, rating: 4, status: 16);
        }

        var transformers = new RawTransformers(text, grid, systemMva);
        foreach (var record in text.Section("transformer"))
            transformers.Read(record);
        BadInputException.ThrowIfAny(text.Faults);
        return new Network(grid.Buses, grid.Branches) { Remarks = [.. Remarks(text, grid, transformers)] };
    }

    private static (int Version, double SystemMva) ReadHeading(RawText text)
    {
        var heading = text.Heading();
        var version = heading.Code(2, "the RAW version", 33, 33, 35);
        var systemMva = heading.Number(1, "SBASE", 100);
        if (heading.Number(0, "IC", 0) != 0)
            heading.Refuse("this file changes another case (IC is not 0); export the whole case");
        if (systemMva <= 0)
            heading.Refuse("expected SBASE to be above 0");
        BadInputException.ThrowIfAny(text.Faults);
        return (version, systemMva);
    }

    private static void AddLine(RawGrid grid, RawRecord record, int reactance, int rating, int status)
    {
        var from = grid.BusAt(record, 0).Number;
        var to = grid.BusAt(record, 1).Number;
        grid.Add(
            record,
            new Branch(
                $"{from}_{to}_{record.Text(2, "1")}",
                from,
                to,
                record.Number(reactance, "X"),
                record.NotNegative(rating, "the first rating", 0),
                record.NotNegative(rating + 1, "the second rating", 0),
                // A switching device that is stuck closed has 2.
                InService: record.Code(status, "the status", 1, 0, 2) != 0
            )
        );
    }

    private static IEnumerable<string> Remarks(RawText text, RawGrid grid, RawTransformers transformers)
    {
        if (grid.Ties > 0)
            yield return $"Zero-impedance ties are given a reactance of {RawGrid.TieReactance:0.######} per unit: {grid.Ties}.";
        if (transformers.PhaseShifters > 0)
            yield return $"Transformers whose phase shift the DC model leaves out: {transformers.PhaseShifters}.";
        foreach (var devices in LaterSections)
        {
            if (text.Skip("later", mustEnd: false) > 0 && devices is not null)
                yield return $"{devices} are in the network file, and the DC model leaves them out.";
        }
    }
}
