using System.Globalization;
using System.IO.Compression;
using CrrScheduler.Tests.Web;

namespace CrrScheduler.Tests.Portal;

/// <summary>The site of a simulated March 2027 that has run to its settlement.</summary>
[CollectionDefinition(nameof(SettledSite))]
public sealed class SettledSite : IAsyncLifetime, ICollectionFixture<SettledSite>
{
    internal TestSite Site { get; private set; } = null!;

    internal TestMarket Market => Site.Market;

    public async Task InitializeAsync() =>
        await (Site = await TestSite.StartAtAsync("2027-03/settlement")).Market.RunToEndAsync();

    public async Task DisposeAsync() => await Site.DisposeAsync();

    /// <summary>Each file's text, by its path.</summary>
    internal static Dictionary<string, string> Unzip(byte[] bytes)
    {
        using var zip = new ZipArchive(new MemoryStream(bytes));
        return zip.Entries.ToDictionary(
            entry => entry.FullName,
            entry =>
            {
                using var text = new StreamReader(entry.Open());
                return text.ReadToEnd();
            }
        );
    }

    /// <summary>The cells of a table that quotes none, without its header.</summary>
    internal static List<string[]> Rows(string csv) =>
        [
            .. csv.ReplaceLineEndings("\n")
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Skip(1)
                .Select(line => line.Split(',')),
        ];

    internal static decimal Number(string cell) => decimal.Parse(cell, CultureInfo.InvariantCulture);
}
