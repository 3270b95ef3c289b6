using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Inputs;

namespace CrrScheduler.Tests.Architecture;

[Trait("Category", "Quick")]
public sealed class SettingHelpTests
{
    private const string File = "src/CrrScheduler.Operations/Core/Inputs/SettingHelp.cs";

    private static readonly List<string> Paths =
    [
        .. SettingTree
            .ValuesOf(new OperatingSettings())
            .Concat(SettingTree.ValuesOf(MarketRules.Default))
            .Select(each => each.Path),
    ];

    [Fact]
    public void Each_setting_has_its_unit_and_a_line_of_help()
    {
        var lines = Paths
            .Where(path => SettingHelp.Of(path) is { Unit: "" } or { Text: "" })
            .Select(path => $"[\"{path}\"] = new(\"its unit, or YesOrNo\", \"What it does, in a sentence.\"),")
            .ToList();

        Assert.True(lines.Count == 0, $"Add to All in {File}:\n{string.Join('\n', lines)}");
    }

    [Fact]
    public void No_help_is_for_a_setting_that_is_gone() => Assert.Empty(SettingHelp.All.Keys.Except(Paths));
}
