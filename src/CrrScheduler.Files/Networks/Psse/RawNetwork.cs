using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Networks.Contents;

namespace CrrScheduler.Files.Networks.Psse;

/// <summary>Takes a DC model from the records of a RAW or RAWX file, and says what that leaves out.</summary>
internal static class RawNetwork
{
    public static NetworkData Of(RawCase raw, bool usesTaps)
    {
        var systemMva = raw.Heading.Number(1, "SBASE", 100);
        if (systemMva <= 0)
            raw.Heading.Refuse("expected SBASE to be above 0");
        // Writers set this on whole cases too. One that really is a change names buses that it lacks, and is refused for that.
        if (raw.Heading.Number(0, "IC", 0) != 0)
            raw.Remarks.Add(
                "The network file says that it changes another case (IC is not 0); it was read as a whole case."
            );

        var grid = new RawGrid();
        foreach (var record in raw.Buses)
            grid.AddBus(record, raw.HasShuntsInBuses);
        if (grid.Buses.Count == 0)
            raw.Faults.Add(null, "it has no buses");
        raw.Faults.ThrowIfAny();

        foreach (var record in raw.Lines)
            AddLine(
                grid,
                record,
                reactance: 4,
                rating: raw.HasTwelveRatings ? 7 : 6,
                status: raw.HasTwelveRatings ? 23 : 13
            );
        foreach (var record in raw.SwitchingDevices)
            AddLine(grid, record, reactance: 3, rating: 4, status: 16);
        var transformers = new RawTransformers(raw, grid, systemMva, usesTaps);
        foreach (var records in raw.Transformers)
            transformers.Add(records);
        raw.Faults.ThrowIfAny();

        foreach (var record in raw.MultiSectionLines)
            grid.AddMultiSectionLine(record, firstDummy: raw.HasShuntsInBuses ? 3 : 4);
        var splits = RawSubstations.Apply(raw.Substations, grid);
        raw.Faults.ThrowIfAny();

        List<string> remarks = [];
        if (grid.Ties > 0)
            remarks.Add(
                $"Zero-impedance ties are given a reactance of {RawGrid.TieReactance:0.######} per unit: {grid.Ties}."
            );
        if (transformers.PhaseShifters > 0)
            remarks.Add($"Transformers whose phase shift the DC model leaves out: {transformers.PhaseShifters}.");
        var network = new Network(grid.Buses, grid.Branches)
        {
            Remarks = [.. remarks.Concat(raw.Remarks).Concat(splits).Distinct()],
            BusNames = grid.BusNames,
        };
        return new NetworkData(network, grid.Groups, grid.Equipment) { ReadInjections = () => Injections(raw, grid) };
    }

    private static (List<Injection>, List<Injection>) Injections(RawCase raw, RawGrid grid)
    {
        // What PSS/E writes for a generator whose capacity was never given.
        const double Unstated = 9999;
        // Version 35 put NREG before a generator's status.
        var status = raw.Version >= 35 ? 15 : 14;
        var (loadRecords, generatorRecords) = raw.ReadInjectionTables();
        var loads = loadRecords
            .FindAll(load => load.Whole(2, 1) != 0)
            .ConvertAll(load => new Injection(
                grid.BusAt(load, 0).Number,
                load.Number(5, "PL", 0) + load.Number(7, "IP", 0) + load.Number(9, "YP", 0)
            ));
        var generators = generatorRecords
            .FindAll(unit => unit.Whole(status, 1) != 0)
            .ConvertAll(unit => new Injection(
                grid.BusAt(unit, 0).Number,
                unit.Number(status + 2, "PT", Unstated) is < Unstated and var most ? most : unit.Number(2, "PG", 0)
            ));
        raw.Faults.ThrowIfAny();
        return (loads, generators);
    }

    private static void AddLine(RawGrid grid, RawRecord record, int reactance, int rating, int status)
    {
        var from = grid.BusAt(record, 0).Number;
        var to = grid.BusAt(record, 1).Number;
        var circuit = record.Text(2, "1");
        var name = $"{from}_{to}_{circuit}";
        grid.Equipment.Add(new Equipment([from, to], circuit, [name]));
        grid.Add(
            record,
            new Branch(
                name,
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
}
