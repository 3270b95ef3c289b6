using System.Globalization;
using System.Text;
using CrrScheduler.Clearing.Grid;

namespace CrrScheduler.Files.Networks;

/// <summary>Writes what a DC model holds as a MATPOWER case, with neutral values in the other columns.</summary>
internal static class MatpowerWriter
{
    public static byte[] Write(Network network)
    {
        var text = new StringBuilder("function mpc = network\nmpc.version = '2';\nmpc.baseMVA = 100;\n\n");
        text.Append("% bus_i type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin\nmpc.bus = [\n");
        foreach (var (index, bus) in network.Buses.Index())
            text.Append(
                CultureInfo.InvariantCulture,
                $"\t{bus.Number} {(index == 0 ? 3 : 1)} 0 0 0 0 1 1 0 {bus.BaseKv} 1 1.1 0.9;\n"
            );
        text.Append("];\n\nmpc.gen = [\n];\n\n");

        text.Append("% fbus tbus r x b rateA rateB rateC ratio angle status angmin angmax\nmpc.branch = [\n");
        var circuits = new Circuits();
        foreach (var (name, from, to, reactance, normal, emergency, isOn) in network.Branches)
        {
            // The file has no names, so under any other its outages and contingencies would point at the wrong branch.
            if (circuits.Next(from, to) is var expected && name != expected)
                throw new ArgumentException($"Branch {name} would be read back as {expected}.", nameof(network));
            text.Append(
                CultureInfo.InvariantCulture,
                $"\t{from} {to} 0 {reactance} 0 {normal} {emergency} 0 0 0 {(isOn ? 1 : 0)} -360 360;\n"
            );
        }

        text.Append("];\n");
        if (network.BusNames.Count > 0)
        {
            var names = network.Buses.Select(bus =>
                Names.Printable(network.BusNames.GetValueOrDefault(bus.Number, ""))
            );
            text.Append("\nmpc.bus_name = {\n")
                .AppendJoin("", names.Select(name => $"\t'{name.Replace("'", "''", StringComparison.Ordinal)}';\n"))
                .Append("};\n");
        }

        return Encoding.UTF8.GetBytes(text.ToString());
    }
}
