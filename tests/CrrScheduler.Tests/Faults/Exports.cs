using CrrScheduler.Operations.Store;

namespace CrrScheduler.Tests.Faults;

/// <summary>What a fault must never change.</summary>
internal static class Exports
{
    /// <summary>
    /// The name and hash of each case, result and holdings file. Only steps.csv is left out: it counts attempts.
    /// </summary>
    public static List<string> Of(string folder)
    {
        Assert.True(
            File.ReadLines(Path.Combine(folder, "holdings.csv")).Count() > 20,
            "The rehearsal awarded next to nothing."
        );
        return
        [
            .. Directory
                .GetFiles(folder, "*", SearchOption.AllDirectories)
                .Where(file => Path.GetFileName(file) != "steps.csv")
                .Select(file => $"{Path.GetRelativePath(folder, file)} {FileStore.HashOf(File.ReadAllBytes(file))}")
                .Order(StringComparer.Ordinal),
        ];
    }

    public static Task<List<string>> RecordsAsync(string database) =>
        Sql.LinesAsync(
            database,
            """
            SELECT concat_ws(' | ', id, at, participant, subject, body) FROM notices
            UNION ALL SELECT concat_ws(' | ', subject, at, actor, action, detail) FROM audit_log
            ORDER BY 1
            """
        );
}
