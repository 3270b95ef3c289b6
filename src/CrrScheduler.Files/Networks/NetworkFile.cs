using System.IO.Compression;
using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Networks.Contents;
using CrrScheduler.Files.Networks.Psse;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Networks;

/// <summary>A grid's buses and branches, as a MATPOWER case or a PSS/E RAW or RAWX file, zipped or not.</summary>
public static class NetworkFile
{
    private static readonly string[] Types = [".m", ".raw", ".rawx"];

    public static Network Read(InputFile file)
    {
        var data = ReadData(Unpack(file).Network, usesTaps: true);
        const string Limits = "The network file's interface limits count only when it is read as part of a model.";
        return data.Interfaces.Count > 0
            ? data.Network with
            {
                Remarks = [.. data.Network.Remarks, Limits],
            }
            : data.Network;
    }

    /// <summary>Each bus's area, zone, load and generation, in the file's order.</summary>
    public static IReadOnlyList<BusPower> ReadPower(InputFile file)
    {
        var data = ReadData(Unpack(file).Network, usesTaps: true);
        var (loads, generators) = data.ReadInjections();
        var load = ByBus(loads);
        var generation = ByBus(generators);
        return
        [
            .. data
                .Groups.DistinctBy(bus => bus.Bus)
                .Select(bus => new BusPower(
                    bus.Bus,
                    bus.Area,
                    bus.Zone,
                    load[bus.Bus].Sum(),
                    generation[bus.Bus].Sum()
                )),
        ];

        static ILookup<int, double> ByBus(List<Injection> all) =>
            all.Where(each => double.IsFinite(each.Mw)).ToLookup(each => each.Bus, each => each.Mw);
    }

    /// <summary>The operator's own bytes where they still say what the network says; else a MATPOWER case made from it.</summary>
    public static InputFile Write(Network network) =>
        Original(network) is var (file, read)
        && network.Original!.UsesTaps
        && read.Network.Branches.SequenceEqual(network.Branches)
            ? file
            : Generated(network);

    internal static InputFile Generated(Network network) => new(FileNames.Network, MatpowerWriter.Write(network));

    /// <summary>The operator's file and what it says, unless more than ratings have changed since it was read.</summary>
    internal static (InputFile File, NetworkData Read)? Original(Network network)
    {
        // A network changed by `with` carries its old original along.
        if (network.Original is not { } original)
            return null;
        var given = new InputFile(original.FileName, original.Content);
        var read = ReadData(given, original.UsesTaps);
        return
            read.Network.Buses.SequenceEqual(network.Buses)
            && read.Network.Branches.Select(Unrated).SequenceEqual(network.Branches.Select(Unrated))
            ? (given with { Name = $"network{TypeOf(given.Name, TextOf(given))}" }, read)
            : null;

        static Branch Unrated(Branch branch) => branch with { NormalMw = 0, EmergencyMw = 0 };
    }

    internal static bool HasNetworkType(string name) => Types.Contains(Path.GetExtension(name).ToLowerInvariant());

    /// <summary>The network in a zip file, and what was shipped with it.</summary>
    internal static (InputFile Network, List<InputFile> Others) Unpack(InputFile file)
    {
        List<InputFile> files = file.Content.Span is [0x1F, 0x8B, ..] ? [Gunzip(file)] : [.. Workbook.FilesIn(file)];
        var networks = files.Count == 1 ? files : files.FindAll(each => HasNetworkType(each.Name));
        return networks is [var only]
            ? (only, files.FindAll(each => !ReferenceEquals(each, only)))
            : throw new BadInputException(
                file.Name,
                $"holds {networks.Count} networks; expected one .m, .raw or .rawx file"
            );
    }

    internal static NetworkData ReadData(InputFile file, bool usesTaps)
    {
        var text = TextOf(file);
        var data = TypeOf(file.Name, text) switch
        {
            ".rawx" => RawNetwork.Of(RawxReader.Read(file.Name, text), usesTaps),
            ".raw" => RawNetwork.Of(RawReader.Read(file.Name, text), usesTaps),
            _ => MatpowerReader.Read(file.Name, text, usesTaps),
        };
        var original = new NetworkOriginal(FileSet.NameOf(file.Name), file.Content) { UsesTaps = usesTaps };
        return data with { Network = data.Network with { Original = original } };
    }

    private static string TypeOf(string name, string text) =>
        text.AsSpan().TrimStart().StartsWith('{') || name.EndsWith(".rawx", StringComparison.OrdinalIgnoreCase)
            ? ".rawx"
        : name.EndsWith(".raw", StringComparison.OrdinalIgnoreCase) || RawReader.Recognises(text) ? ".raw"
        : ".m";

    private static string TextOf(InputFile file) =>
        file.Name.EndsWith(".sav", StringComparison.OrdinalIgnoreCase)
        || file.Content.Span.StartsWith("MATLAB 5"u8)
        || file.Content.Span.StartsWith("MATLAB 7"u8)
            ? throw new BadInputException(file.Name, "is a binary case; export it as .raw, .rawx or .m")
            : TextDecoding.DecodeLoosely(file);

    private static InputFile Gunzip(InputFile file)
    {
        try
        {
            using var content = new GZipStream(new MemoryStream(file.Content.ToArray()), CompressionMode.Decompress);
            var name = file.Name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase) ? file.Name[..^3] : file.Name;
            return InputFile.Read(name, content) with { Remarks = file.Remarks };
        }
        catch (InvalidDataException)
        {
            throw new BadInputException(file.Name, "is a damaged gzip file; pack it again");
        }
    }
}
