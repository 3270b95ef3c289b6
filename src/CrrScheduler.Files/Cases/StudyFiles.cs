using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Networks.Contents;
using CrrScheduler.Files.Networks.Studies;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Cases;

/// <summary>
/// Adds PSS/E's contingency and monitor files to a model. They are turned into its own contingencies, interfaces and
/// ratings, so a written model needs them no more.
/// </summary>
internal sealed class StudyFiles(FolderReader folder, NetworkData data, IReadOnlyList<InputFile> files)
{
    private readonly List<string> remarks = [];

    public static bool IsOne(string name) => Path.GetExtension(name).ToLowerInvariant() is ".con" or ".mon" or ".sub";

    public NetworkModel AddTo(NetworkModel model)
    {
        var interfaces = data
            .Interfaces.Select(limit => new Placed<Interface>(limit, data.Network.Original!.FileName))
            .ToList();
        if (files.Count > 0)
        {
            var grid = new StudyGrid(data);
            var before = folder.Faults.Count;
            Each(".sub", file =>
            {
                grid.AddSubsystems(file);
                return grid;
            });
            // Every statement that names a subsystem would be blamed for its faults.
            if (folder.Faults.Count > before)
                return model;

            var monitors = Each(".mon", file => new MonitorFile(file, grid));
            interfaces.AddRange(monitors.SelectMany(monitor => monitor.Interfaces));
            remarks.AddRange(monitors.SelectMany(monitor => monitor.Remarks));
            model = model with
            {
                Network = Monitored(model.Network, monitors),
                Contingencies = WithContingencies(model, grid),
            };
        }

        return model with
        {
            Interfaces = WithInterfaces(model, interfaces),
            Network = model.Network with { Remarks = [.. model.Network.Remarks, .. remarks.Distinct()] },
        };
    }

    private List<T> Each<T>(string type, Func<InputFile, T> read)
        where T : class =>
        [
            .. files
                .Where(file => file.Name.EndsWith(type, StringComparison.OrdinalIgnoreCase))
                .Select(file => folder.Faults.Gather(() => read(file)))
                .OfType<T>(),
        ];

    private Network Monitored(Network network, List<MonitorFile> monitors)
    {
        if (monitors.TrueForAll(monitor => monitor.Branches is null))
        {
            if (monitors.Count > 0)
                remarks.Add("No monitor file lists branches, so every branch with a rating stays monitored.");
            return network;
        }

        var listed = monitors.SelectMany(monitor => monitor.Branches ?? []).ToHashSet();
        var live = network.Branches.Where(branch => branch.InService).ToList();
        if (live.Count(branch => branch.NormalMw > 0 && !listed.Contains(branch.Name)) is > 0 and var dropped)
            remarks.Add($"Rated branches that no monitor file lists, and so have no limit: {dropped}.");
        if (
            live.Where(branch => branch.NormalMw == 0 && listed.Contains(branch.Name))
                .Select(branch => branch.Name)
                .ToList()
            is [_, ..] unrated
        )
            remarks.Add($"Monitored branches that have no rating, and so no limit: {Names.Some(unrated)}.");
        folder.Varied?.Ratings.RemoveAll(rating => !listed.Contains(rating.Branch));
        return RatingsFile.Unlimited(network, branch => !listed.Contains(branch.Name));
    }

    private List<Contingency> WithContingencies(NetworkModel model, StudyGrid grid)
    {
        var outages = model.Outages.ToHashSet();
        var network = model.Network with
        {
            Branches = [.. model.Network.Branches.Where(branch => !outages.Contains(branch.Name))],
        };
        var all = new OrderedDictionary<string, Contingency>(
            model.Contingencies.Select(each => KeyValuePair.Create(each.Name, each))
        );
        foreach (
            var (contingency, place) in Each(".con", file =>
                    ContingencyFile.Read(file, grid, network, model.PNodes, remarks)
                )
                .SelectMany(read => read)
        )
        {
            if (
                !all.TryAdd(contingency.Name, contingency)
                && !all[contingency.Name].Branches.ToHashSet().SetEquals(contingency.Branches)
            )
                folder.Faults.Add(
                    new Fault(place, $"another contingency is called {contingency.Name} too, and opens other branches")
                );
        }

        return [.. all.Values];
    }

    /// <summary>The tables outrank the other files: that is where a written model keeps an interface's derates.</summary>
    private List<Interface> WithInterfaces(NetworkModel model, List<Placed<Interface>> added)
    {
        var inTables = model.Interfaces.Select(limit => limit.Name).ToHashSet(StringComparer.OrdinalIgnoreCase);
        var taken = model.Network.Branches.Select(branch => branch.Name).ToHashSet(StringComparer.OrdinalIgnoreCase);
        List<Interface> all = [.. model.Interfaces];
        foreach (var (limit, place) in added)
        {
            if (inTables.Contains(limit.Name))
                folder.Remarks?.Add(
                    $"{place}: the interface {limit.Name} is replaced by its row in {FileNames.InterfaceLimits}."
                );
            else if (taken.Add(limit.Name))
                all.Add(limit);
            else
                folder.Faults.Add(new Fault(place, $"{limit.Name} is already the name of a branch or an interface"));
        }

        return all;
    }
}
