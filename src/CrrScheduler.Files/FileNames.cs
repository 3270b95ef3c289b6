namespace CrrScheduler.Files;

/// <summary>The files of a case and of a result.</summary>
internal static class FileNames
{
    public const string Market = "market.json";
    public const string Network = "network.m";
    public const string PNodes = "pnodes.csv";
    public const string Aggregates = "apnodes.csv";
    public const string Interfaces = "interfaces.csv";
    public const string InterfaceLimits = "interface-limits.csv";
    public const string InterfaceNodes = "interface-nodes.csv";
    public const string Ratings = "ratings.csv";
    public const string Contingencies = "contingencies.csv";
    public const string Outages = "outages.csv";
    public const string Fixed = "fixed.csv";
    public const string Nominations = "nominations.csv";
    public const string Bids = "bids.csv";
    public const string Awards = "awards.csv";
    public const string Prices = "prices.csv";
    public const string Binding = "binding.csv";
    public const string Remarks = "remarks.csv";

    public static readonly string[] OfModel =
    [
        Market,
        PNodes,
        Aggregates,
        Interfaces,
        InterfaceLimits,
        InterfaceNodes,
        Ratings,
        Contingencies,
        Outages,
    ];
    public static readonly string[] OfOrders = [Fixed, Nominations, Bids];
    public static readonly string[] OfResult = [Awards, Prices, Binding, Remarks];

    /// <summary>What this program itself writes into the folder of a case or a released model.</summary>
    public static readonly string[] BesideModel = [.. OfResult, "allowed-locations.csv"];

    /// <summary>Inputs that only some readers take.</summary>
    public static readonly string[] OfOtherUse = [.. OfOrders, "planned-outages.csv", "holdings.csv"];

    public static readonly string[] MayVaryByPeriod = [Ratings, InterfaceLimits, Aggregates];

    /// <summary>No case can be read without the one, and no result without the other.</summary>
    public static bool MarksWhole(string name) => name is Market or Awards;

    /// <summary>What an earlier case or result may have left that would be read with these files. Marks come first.</summary>
    public static IEnumerable<string> ReplacedBy(FileSet files)
    {
        bool Has(string name) => files.Files.Any(file => FileSet.NameOf(file.Name) == name);

        var isCase = Has(Market) && OfOrders.Any(Has);
        return [.. Has(Market) ? OfModel : [], .. isCase ? OfOrders : [], .. Has(Awards) ? OfResult : []];
    }
}
