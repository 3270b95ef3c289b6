using System.Text.RegularExpressions;
using CrrScheduler.Calendar;
using Mono.Cecil;

namespace CrrScheduler.Tests.Architecture;

/// <summary>Only a calendar knows which times of use a market has. <c>FourTimesOfUseTests</c> runs a month with all of them.</summary>
[Trait("Category", "Quick")]
public sealed partial class TimeOfUseTests
{
    /// <summary>They spell times of use in a calendar file, in a table's cells, and in templates' examples.</summary>
    private static readonly string[] Spellers =
    [
        "TimesOfUseReader.cs",
        "CalendarSchema.cs",
        "Keywords.cs",
        "PortfolioFiles.cs",
    ];

    [Fact]
    public void No_code_outside_the_calendar_names_a_time_of_use_or_lists_them_itself()
    {
        var source = Path.Combine(Repository.Root.FullName, "src");
        var lines = (
            from file in Directory.EnumerateFiles(source, "*.cs*", SearchOption.AllDirectories)
            let parts = Path.GetRelativePath(source, file).Split(Path.DirectorySeparatorChar)
            where
                parts is not (["CrrScheduler.Calendar", ..] or [_, "bin" or "obj", ..]) && !Spellers.Contains(parts[^1])
            from line in File.ReadLines(file)
            select (File: parts[^1], Code: line.Split("//")[0].Trim())
        ).ToList();

        Assert.Contains(lines, line => line.Code.Contains("TimesOfUse.In(", StringComparison.Ordinal));
        Assert.DoesNotContain(lines, line => Assumption().IsMatch(line.Code));
    }

    /// <summary>The libraries keep their first overloads, which tell hours by the name of their time of use alone.</summary>
    [Theory]
    [InlineData("crr")]
    [InlineData("CrrScheduler.Operations")]
    [InlineData("CrrScheduler.Simulation")]
    public void A_running_market_calls_the_overload_that_knows_the_calendars_definitions(string program)
    {
        using var resolver = new DefaultAssemblyResolver();
        resolver.AddSearchDirectory(AppContext.BaseDirectory);
        using var module = ModuleDefinition.ReadModule(
            Path.Combine(AppContext.BaseDirectory, $"{program}.dll"),
            new() { AssemblyResolver = resolver }
        );
        var called = module
            .GetMemberReferences()
            .OfType<MethodReference>()
            .Where(method => method.DeclaringType.Scope.Name is "CrrScheduler.Market" or "CrrScheduler.Files")
            .ToList();

        Assert.NotEmpty(called);
        Assert.Empty(
            from method in called
            where
                !Knows(method)
                && method.DeclaringType.Resolve().Methods.Any(other => other.Name == method.Name && Knows(other))
            select method.FullName
        );

        static bool Knows(MethodReference method) =>
            method.Parameters.Any(each => each.ParameterType.Name is nameof(TermHours) or nameof(TimesOfUse));
    }

    [GeneratedRegex(
        """TimeOfUse\.(On|Off|Weekend|Midday)\b|Get(Values|Names)<TimeOfUse>|\(TimeOfUse\)|(?<!(autocomplete|wrap)=)"off"|\b[Oo](n|ff)-peak"""
    )]
    private static partial Regex Assumption();
}
