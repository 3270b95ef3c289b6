using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Networks.Psse;

namespace CrrScheduler.Files.Networks;

/// <summary>A grid's buses and branches, as a MATPOWER case or a PSS/E RAW file.</summary>
public static class NetworkFile
{
    public static Network Read(InputFile file) =>
        (RawText.Recognises(file) ? RawReader.Read(file) : MatpowerReader.Read(file)) with
        {
            Original = new NetworkOriginal(FileSet.NameOf(file.Name), file.Content),
        };

    /// <summary>The operator's own bytes where they still say what the network says; else a MATPOWER case made from it.</summary>
    public static InputFile Write(Network network)
    {
        // A network changed by `with` carries its old original along.
        if (
            network.Original is { } original
            && new InputFile(NameFor(original), original.Content) is var file
            && Read(file) is var read
            && read.Buses.SequenceEqual(network.Buses)
            && read.Branches.SequenceEqual(network.Branches)
        )
        {
            return file;
        }

        return new InputFile(FileNames.Network, MatpowerWriter.Write(network));
    }

    private static string NameFor(NetworkOriginal original) =>
        RawText.Recognises(new InputFile(original.FileName, original.Content)) ? "network.raw" : FileNames.Network;
}
