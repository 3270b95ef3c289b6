namespace CrrScheduler.Files.Networks.Contents;

/// <summary>Finds lines and transformers as PSS/E names them: by their buses in any order, and a circuit.</summary>
internal sealed class EquipmentIndex(IEnumerable<Equipment> equipment)
{
    private readonly ILookup<string, Equipment> byBuses = equipment.ToLookup(each => KeyOf(each.Buses));

    public IEnumerable<Equipment> Between(params int[] buses) => byBuses[KeyOf(buses)];

    /// <summary>Where both directions have the circuit, the one that runs as the buses were given.</summary>
    public Equipment? Find(int[] buses, string circuit) =>
        Between(buses)
            .Where(each => each.Circuit.Equals(circuit, StringComparison.OrdinalIgnoreCase))
            .MaxBy(each => each.Buses.SequenceEqual(buses));

    private static string KeyOf(int[] buses) => string.Join('_', buses.Order());
}
