using CrrScheduler.Market;
using CrrScheduler.Operations.Core;

namespace CrrScheduler.Tests.Architecture;

public sealed class FaultCodeTests
{
    [Fact]
    public void The_docs_list_every_code_with_its_status()
    {
        var page = File.ReadAllText(Path.Combine(Repository.Root.FullName, "docs", "participants", "api.md"));
        var codes = typeof(FaultCodes).GetFields().Select(field => (FaultCode)field.GetValue(null)!).ToList();

        Assert.NotEmpty(codes);
        Assert.All(codes.Append(FaultCode.InvalidInput), code =>
            Assert.Contains(
                $"| `{code.Name}` | {(code.Kind == FaultKind.NotFound ? 404 : code == FaultCodes.VersionChanged ? 412 : 422)} |",
                page
            )
        );
    }
}
