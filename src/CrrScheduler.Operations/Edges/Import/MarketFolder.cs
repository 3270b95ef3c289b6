using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files;
using CrrScheduler.Files.Cases;
using CrrScheduler.Files.LoadMigration;
using CrrScheduler.Market;

namespace CrrScheduler.Operations.Edges.Import;

/// <summary>The folder that an import reads and an export writes. Every part of it is optional.</summary>
internal sealed class MarketFolder
{
    public const string Calendar = "calendar.yaml";
    public const string Rules = "rules.json";
    public const string Model = "model";
    public const string PlannedOutages = "planned-outages.csv";
    public const string RetiredNodes = "retired-nodes.csv";
    public const string Participants = "participants.csv";
    public const string Statuses = "load-statuses.csv";
    public const string VerifiedSources = "verified-sources.csv";
    public const string Load = "load";
    public const string ExistingRights = "existing-rights.csv";
    public const string Holdings = "holdings.csv";
    public const string LoadTransfers = "load-transfers.csv";
    public const string EarlierTransfers = MigrationFolder.EarlierTransfers;

    private static readonly string[] Known =
    [
        Calendar,
        Rules,
        Model,
        PlannedOutages,
        RetiredNodes,
        Participants,
        Statuses,
        VerifiedSources,
        Load,
        ExistingRights,
        Holdings,
        LoadTransfers,
        EarlierTransfers,
    ];

    private readonly string path;
    private readonly FileSet files;

    public MarketFolder(string path)
    {
        this.path = path;
        files = FileSet.FromFolder(path);
    }

    public InputFile? Find(string name) => files.Find(name);

    /// <summary>A misspelt name must not leave a file out unnoticed.</summary>
    public IEnumerable<Fault> Strays()
    {
        List<string> names =
        [
            .. files.Files.Select(file => file.Name),
            .. Folders(path).Select(folder => Path.GetFileName(folder)),
        ];
        var faults = StrayFiles.Check(path, names, Known, FileRemarks.Current);
        return faults.Count > 0 || Known.Any(name => Find(name) is not null || Folder(name) is not null)
            ? faults
            : [new Fault(path, $"there is nothing to import; expected some of {string.Join(", ", Known)}")];
    }

    public NetworkModel? ReadModel() => Folder(Model) is { } folder ? ModelFiles.Read(folder) : null;

    /// <summary>A case's fixed CRRs have no holder or term, so they cannot be imported.</summary>
    public bool ModelHasFixedCrrs() => Folder(Model) is { } folder && File.Exists(Path.Combine(folder, "fixed.csv"));

    /// <summary>By LSE: <c>load/ID.csv</c>, and every file in <c>load/ID/</c>.</summary>
    public ILookup<string, InputFile> LoadFiles()
    {
        var folder = Folder(Load);
        IEnumerable<(string Lse, InputFile File)> found = folder is null
            ? []
            :
            [
                .. FileSet.FromFolder(folder).Files.Select(file => (Path.GetFileNameWithoutExtension(file.Name), file)),
                .. from inner in Folders(folder)
                let lse = Path.GetFileName(inner)
                from file in FileSet.FromFolder(inner).Files
                select (lse, file with { Name = $"{lse}/{file.Name}" }),
            ];
        return found.ToLookup(
            each => each.Lse,
            each => each.File with { Name = $"{Load}/{each.File.Name}" },
            StringComparer.OrdinalIgnoreCase
        );
    }

    private static IEnumerable<string> Folders(string parent) =>
        Directory
            .GetDirectories(parent)
            .Where(folder => !Path.GetFileName(folder).StartsWith('.'))
            .Order(StringComparer.Ordinal);

    private string? Folder(string name) =>
        Folders(path)
            .FirstOrDefault(folder => Path.GetFileName(folder).Equals(name, StringComparison.OrdinalIgnoreCase));
}
