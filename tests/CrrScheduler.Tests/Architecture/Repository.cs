namespace CrrScheduler.Tests.Architecture;

internal static class Repository
{
    public static DirectoryInfo Root { get; } = FindRoot();

    private static DirectoryInfo FindRoot()
    {
        var root = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(root.FullName, "CrrScheduler.sln")))
            root = root.Parent ?? throw new InvalidOperationException("These tests run inside the repository.");
        return root;
    }
}
