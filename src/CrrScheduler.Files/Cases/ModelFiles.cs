using CrrScheduler.Clearing.Cases;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Networks;

namespace CrrScheduler.Files.Cases;

/// <summary>A full network model as a folder: the part of a case that holds no orders and no CRRs.</summary>
public static class ModelFiles
{
    public static NetworkModel Read(string folder) => Read(FolderReader.Open(folder, FileNames.OfModel));

    public static NetworkModel Read(FileSet files) => Read(new FolderReader(files));

    public static FileSet Write(NetworkModel model) => new(Files(model, market: null));

    internal static IEnumerable<InputFile> Files(NetworkModel model, MarketCase? market)
    {
        var network = NetworkFile.Write(model.Network);
        var settings = MarketFile.Write(model, network.Name, market);
        return [settings, network, .. LocationFiles.Write(model), .. LimitFiles.Write(model)];
    }

    /// <summary>
    /// Leaves its faults with the folder, unless they are so basic that every other file would be blamed for them.
    /// </summary>
    internal static NetworkModel Read(FolderReader folder, MarketFile market)
    {
        var network = NetworkFile.Read(folder.Follow(market.Network));
        var pnodes = LocationFiles.ReadPNodes(folder, network);
        if (pnodes.Count == 0)
            folder.ThrowIfFaulty();
        var before = folder.Faults.Count;
        var aggregates = LocationFiles.ReadAggregates(folder, pnodes);
        if (aggregates.Count == 0 && folder.Faults.Count > before)
            folder.ThrowIfFaulty();

        var limits = new LimitFiles(folder, network);
        return new NetworkModel(network, pnodes)
        {
            Aggregates = aggregates,
            Interfaces = limits.ReadInterfaces(market.CapacityFactor * market.InterfaceFactor),
            Contingencies = limits.ReadContingencies(),
            Outages = limits.ReadOutages(),
            CapacityFactor = market.CapacityFactor,
            BranchFactor = market.BranchFactor,
            InterfaceFactor = market.InterfaceFactor,
            MonitorMinKv = market.MonitorMinKv,
        };
    }

    private static NetworkModel Read(FolderReader folder)
    {
        var model = Read(folder, MarketFile.Read(folder.Require(FileNames.Market)));
        folder.ThrowIfFaulty();
        return model;
    }
}
