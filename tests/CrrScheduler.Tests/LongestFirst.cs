using CrrScheduler.Tests.Demonstration;
using CrrScheduler.Tests.Web;
using Xunit.Abstractions;

[assembly: TestCollectionOrderer("CrrScheduler.Tests.LongestFirst", "CrrScheduler.Tests")]

namespace CrrScheduler.Tests;

/// <summary>A long test that began last would run on alone, with the other cores idle.</summary>
public sealed class LongestFirst : ITestCollectionOrderer
{
    private static readonly string[] Longest = [nameof(PopulatedSite), nameof(DemoTests)];

    public IEnumerable<ITestCollection> OrderTestCollections(IEnumerable<ITestCollection> testCollections) =>
        testCollections
            .OrderByDescending(each => Longest.Any(name => each.DisplayName.EndsWith(name, StringComparison.Ordinal)))
            .ThenBy(each => each.DisplayName, StringComparer.Ordinal);
}
