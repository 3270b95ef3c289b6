using CrrScheduler.Clearing.Grid;
using CrrScheduler.Files.Networks;
using CrrScheduler.Files.Tables;

namespace CrrScheduler.Files.Cases;

/// <summary>A model's <c>ratings.csv</c>, whose rows replace the network file's ratings. A normal rating of 0 is no limit.</summary>
internal static class RatingsFile
{
    private static readonly Column Branch = new("branch");
    private static readonly Column Normal = new("normal_mw", "normal", "normal rating");
    private static readonly Column Emergency = new("emergency_mw", "emergency", "emergency rating")
    {
        IsRequired = false,
        TellingWords = ["emerg", "rateb", "contingency"],
    };

    public static Network Apply(FolderReader folder, Network network)
    {
        var ratings = folder
            .Read(FileNames.Ratings, [Branch, Normal, Emergency], table =>
            {
                var branches = BranchNames.Of(network);
                var once = new Unique<string>(table);
                return from row in table.Rows()
                    let rating = (
                        Branch: row.Name(Branch, branches),
                        Normal: MwOf(row, Normal),
                        Emergency: row.Has(Emergency) ? MwOf(row, Emergency) : 0
                    )
                    where once.Add(row, Branch, rating.Branch)
                    select rating;
            })
            .ToDictionary(rating => rating.Branch);
        return ratings.Count == 0
            ? network
            : network with
            {
                Branches =
                [
                    .. network.Branches.Select(branch =>
                        ratings.TryGetValue(branch.Name, out var given)
                            ? branch with
                            {
                                NormalMw = given.Normal,
                                EmergencyMw = given.Emergency,
                            }
                            : branch
                    ),
                ],
            };
    }

    /// <summary>The network with no limit on some of its branches.</summary>
    public static Network Unlimited(Network network, Func<Branch, bool> which) =>
        network with
        {
            Branches =
            [
                .. network.Branches.Select(branch =>
                    which(branch) ? branch with { NormalMw = 0, EmergencyMw = 0 } : branch
                ),
            ],
        };

    /// <summary>The ratings that are not those of the network file; no file where there are none.</summary>
    public static IEnumerable<InputFile> Write(Network network, Network inFile) =>
        network.Branches.Except(inFile.Branches).SortedBy(branch => branch.Name).ToList() is [_, ..] changed
            ?
            [
                Table
                    .Of("branch,normal_mw,emergency_mw", changed, branch =>
                        [branch.Name, branch.NormalMw, branch.EmergencyMw]
                    )
                    .ToFile(FileNames.Ratings),
            ]
            : [];

    private static double MwOf(Row row, Column column) =>
        row.Number(column) is >= 0 and var mw ? mw : row.Expected(column, "0 MW or more", 0.0);
}
