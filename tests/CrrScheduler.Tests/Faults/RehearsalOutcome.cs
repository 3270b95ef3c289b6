using CrrScheduler.Operations.Store;
using CrrScheduler.Simulation;

namespace CrrScheduler.Tests.Faults;

/// <summary>What a fault must never change.</summary>
/// <param name="Files">The name and hash of each case, result and holdings file.</param>
/// <param name="Records">Every notice and audit entry.</param>
internal sealed record RehearsalOutcome(List<string> Files, List<string> Records)
{
    public static async Task<RehearsalOutcome> OfAsync(TestMarket market)
    {
        var folder = TestPostgres.NewDataFolder();
        await market.UseAsync((Rehearsal rehearsal) => rehearsal.ExportAsync(folder));
        return await OfAsync(market.Database.ConnectionString, folder);
    }

    public static async Task<RehearsalOutcome> OfAsync(string database, string exportFolder)
    {
        Assert.True(
            File.ReadLines(Path.Combine(exportFolder, "holdings.csv")).Count() > 20,
            "The rehearsal awarded next to nothing."
        );
        // Only steps.csv is left out: it counts attempts.
        var files = Directory
            .GetFiles(exportFolder, "*", SearchOption.AllDirectories)
            .Where(file => Path.GetFileName(file) != "steps.csv")
            .Select(file => $"{Path.GetRelativePath(exportFolder, file)} {FileStore.HashOf(File.ReadAllBytes(file))}")
            .Order(StringComparer.Ordinal);
        var records = await Sql.LinesAsync(
            database,
            """
            SELECT concat_ws(' | ', id, at, participant, subject, body) FROM notices
            UNION ALL SELECT concat_ws(' | ', subject, at, actor, action, detail) FROM audit_log
            ORDER BY 1
            """
        );
        return new([.. files], records);
    }

    public void AssertSame(RehearsalOutcome actual)
    {
        Assert.Equal(Files, actual.Files);
        Assert.Equal(Records, actual.Records);
    }
}
