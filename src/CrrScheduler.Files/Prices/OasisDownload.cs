using CrrScheduler.Files.Tables;
using CrrScheduler.Market;

namespace CrrScheduler.Files.Prices;

/// <summary>OASIS zips its downloads, and a day's prices for all nodes come as one file for each component.</summary>
internal static class OasisDownload
{
    /// <summary>The columns of OASIS's price reports that repeat what others say.</summary>
    private static readonly HashSet<string> Redundant =
    [
        .. (
            "INTERVALENDTIME_GMT INTERVAL_END OPR_INTERVAL NODE_ID_XML NODE_ID XML_DATA_ITEM PNODE_RESMRID GRP_TYPE POS GROUP "
            + "MARKET_TERM START_DATE_GMT END_DATE_GMT"
        )
            .Split(' ')
            .Select(Column.Key),
    ];

    public static TableReader Open(InputFile file, params Column[] columns) =>
        new(file, columns) { IsDownload = true, Redundant = Redundant };

    /// <summary>Reads every table in the files, and then refuses them with the faults of all.</summary>
    /// <returns>What a fault of the whole lot calls it.</returns>
    public static string ReadEach(IEnumerable<InputFile> files, Action<InputFile> read)
    {
        var names = new List<string>();
        var faults = new List<Fault>();
        foreach (var file in files)
        {
            names.Add(file.Name);
            Try(() =>
            {
                foreach (var part in Workbook.FilesIn(file))
                    Try(() => read(part));
            });
        }

        BadInputException.ThrowIfAny(faults);
        return names.Count == 1 ? names[0] : $"{names.Count} files";

        void Try(Action action)
        {
            try
            {
                if (faults.Count <= FileLimits.Faults)
                    action();
            }
            catch (BadInputException refusal)
            {
                faults.AddRange(refusal.Faults);
            }
        }
    }
}
