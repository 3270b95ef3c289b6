using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files;
using CrrScheduler.Files.Cases;

namespace CrrScheduler.Operations.Edges.Import;

/// <summary>A folder with the folders in it: on a disk, or as a browser sent it.</summary>
internal abstract class FileTree(string name)
{
    public string Name => name;

    public abstract FileSet Files { get; }

    /// <summary>Sorted by name.</summary>
    public abstract IEnumerable<FileTree> Folders { get; }

    /// <summary>Each file directly in it, opened only as it is reached.</summary>
    public abstract IEnumerable<InputFile> OneByOne();

    public abstract bool Has(string file);

    public abstract NetworkModel ReadModel();

    public static FileTree At(string path) => new OnDisk(path);

    /// <param name="files">Named by their paths. A folder that holds them all is passed over, unless it is a part of a market.</param>
    public static FileTree Of(IReadOnlyList<InputFile> files)
    {
        FileTree tree = new Uploaded("", files);
        while (tree.Files.Files.Count == 0 && tree.Folders.ToList() is [var only] && !MarketFolder.IsPart(only.Name))
            tree = only;
        return tree;
    }

    private sealed class OnDisk(string path) : FileTree(Path.GetFileName(path))
    {
        public override FileSet Files => field ??= FileSet.FromFolder(path);

        public override IEnumerable<FileTree> Folders => Visible(Directory.GetDirectories(path)).Select(At);

        public override IEnumerable<InputFile> OneByOne() =>
            Visible(Directory.GetFiles(path))
                .Select(file => InputFile.Open(file) with { Name = Path.GetFileName(file) });

        public override bool Has(string file) => File.Exists(Path.Combine(path, file));

        public override NetworkModel ReadModel() => ModelFiles.Read(path);

        private static IEnumerable<string> Visible(string[] paths) =>
            paths
                .Where(each => Path.GetFileName(each) is not (['.', ..] or ['~', '$', ..]))
                .Order(StringComparer.Ordinal);
    }

    /// <summary>It is never written out, so no name in it can reach the server's own files.</summary>
    private sealed class Uploaded(string name, IReadOnlyList<InputFile> files) : FileTree(name)
    {
        public override FileSet Files =>
            field ??= new(files.Where(file => !file.Name.Contains('/', StringComparison.Ordinal)));

        public override IEnumerable<FileTree> Folders =>
            files
                .Select(file => (Path: file.Name.Split('/', 2), File: file))
                .Where(each => each.Path.Length == 2)
                .GroupBy(each => each.Path[0], each => each.File with { Name = each.Path[1] })
                .OrderBy(folder => folder.Key, StringComparer.Ordinal)
                .Select(folder => new Uploaded(folder.Key, [.. folder]));

        public override IEnumerable<InputFile> OneByOne() => Files.Files;

        public override bool Has(string file) => files.Any(each => each.Name == file);

        public override NetworkModel ReadModel() => ModelFiles.Read(Files);
    }
}
