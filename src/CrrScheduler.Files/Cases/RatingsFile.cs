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
                var once = new Unique<(string, Applicability)>(table);
                var rows = (
                    from row in table.Rows()
                    let rating = new VariedRating(
                        folder.WhenOf(row),
                        row.Name(Branch, branches),
                        MwOf(row, Normal),
                        row.Has(Emergency) ? MwOf(row, Emergency) : 0
                    )
                    where once.Add(row, Branch, (rating.Branch, rating.When))
                    select (Rating: rating, row.Line)
                ).ToList();
                VariedRows.RefuseClashes(
                    table,
                    rows.Select(row => ($"the rating of {row.Rating.Branch}", row.Rating.When, row.Line))
                );
                var isPlain = rows.ToLookup(row => row.Rating.When == default, row => row.Rating);
                folder.Varied?.Ratings.AddRange(isPlain[false]);
                return isPlain[true];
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
                                NormalMw = given.NormalMw,
                                EmergencyMw = given.EmergencyMw,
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
    public static IEnumerable<InputFile> Write(NetworkModel model, Network inFile)
    {
        var changed = model.Network.Branches.Except(inFile.Branches).SortedBy(branch => branch.Name).ToList();
        if (changed.Count + model.Variations.Ratings.Count > 0)
            yield return VariedRows
                .TableOf(
                    "branch,normal_mw,emergency_mw",
                    changed.Select(object?[] (branch) => [branch.Name, branch.NormalMw, branch.EmergencyMw]),
                    model
                        .Variations.Ratings.SortedBy(each => each.Branch)
                        .Select(each => (each.When, new object?[] { each.Branch, each.NormalMw, each.EmergencyMw }))
                )
                .ToFile(FileNames.Ratings);
    }

    private static double MwOf(Row row, Column column) =>
        row.Number(column) is >= 0 and var mw ? mw : row.Expected(column, "0 MW or more", 0.0);
}
