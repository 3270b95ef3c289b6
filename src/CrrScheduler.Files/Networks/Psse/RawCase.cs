namespace CrrScheduler.Files.Networks.Psse;

/// <summary>The records of a RAW or RAWX file that a DC model needs, and how their fields are laid out.</summary>
internal sealed class RawCase(RawFaults faults)
{
    public RawFaults Faults => faults;

    /// <summary>IC, SBASE and REV.</summary>
    public required RawRecord Heading { get; init; }

    /// <summary>The version whose layout the records have, which is not always the one that the heading names.</summary>
    public int Version { get; set; }

    /// <summary>Up to version 30, a bus's shunt stands before its area.</summary>
    public bool HasShuntsInBuses => Version <= 30;

    /// <summary>Version 34 gave lines a name, and every branch twelve ratings in place of three.</summary>
    public bool HasTwelveRatings => Version >= 34;

    public List<RawRecord> Buses { get; set; } = [];

    /// <summary>The loads and the generators. A DC model needs neither, so they are read only when asked for.</summary>
    public Func<(List<RawRecord> Loads, List<RawRecord> Generators)> ReadInjectionTables { get; set; } = () => ([], []);

    public List<RawRecord> Lines { get; set; } = [];

    public List<RawRecord> SwitchingDevices { get; set; } = [];

    /// <summary>Each has its first record, its impedances, and a record for each winding.</summary>
    public List<RawRecord[]> Transformers { get; } = [];

    public List<RawRecord> ImpedanceCorrections { get; } = [];

    public List<RawRecord> MultiSectionLines { get; } = [];

    public List<RawSubstation> Substations { get; } = [];

    public List<string> Remarks { get; } = [];

    /// <param name="devices">Such as "FACTS devices".</param>
    public void LeaveOut(string devices) =>
        Remarks.Add($"{devices} are in the network file, and the DC model leaves them out.");
}

/// <summary>A substation's node-breaker data.</summary>
/// <param name="Nodes">NI, NAME, I, STATUS.</param>
/// <param name="Switches">NI, NJ, CKT, NAME, TYPE, STATUS, NSTAT, X, RATE1.</param>
/// <param name="Terminals">I, NI, TYPE, and then the other buses of a branch, and the equipment's id.</param>
internal sealed record RawSubstation(List<RawRecord> Nodes, List<RawRecord> Switches, List<RawRecord> Terminals);
