using CrrScheduler.Calendar;
using CrrScheduler.Clearing;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Operations.Markets.Publishing;
using CrrScheduler.Operations.Store;
using CrrScheduler.Simulation;

namespace CrrScheduler.Tests.Architecture;

public sealed class LayerTests
{
    private const string Operations = "CrrScheduler.Operations.";
    private const int MostDependencies = 8;

    /// <summary>Each folder of <c>Operations</c> may use only those before it.</summary>
    private static readonly string[] Layers =
    [
        "Store",
        "Core",
        "Workflow",
        "Markets",
        "Studies",
        "AfterMarket",
        "Edges",
    ];

    /// <summary>
    /// Each gathers the folders of its library, whose public types name the root namespace in turn. Both sides are released, so
    /// neither can move.
    /// </summary>
    private static readonly string[] ReleasedFacades = [nameof(MarketRules), nameof(MarketCalendar), nameof(Clearer)];

    [Fact]
    public void No_namespaces_use_each_other_in_a_circle()
    {
        var circular = InCycles(TypeUses.All.Where(use => !ReleasedFacades.Contains(use.User)));

        Assert.True(circular.Count == 0, string.Join('\n', circular));
    }

    [Fact]
    public void A_circle_of_three_is_found_and_what_only_leads_to_it_is_not()
    {
        TypeUse[] circle = [new("A", "a", "B", "b"), new("B", "b", "C", "c"), new("C", "c", "A", "a")];

        Assert.Equal(circle, InCycles([.. circle, new("D", "d", "A", "a"), new("C", "c", "E", "e")]));
        Assert.Contains(TypeUses.All, use => use is { User: nameof(AwardNotices), Used: nameof(Outbox) });
    }

    [Fact]
    public void Each_layer_of_a_running_market_uses_only_those_before_it()
    {
        var inside = TypeUses.All.Where(use =>
            use.From.StartsWith(Operations, StringComparison.Ordinal)
            && use.To.StartsWith(Operations, StringComparison.Ordinal)
        );

        Assert.DoesNotContain(inside, use => LayerOf(use.From) < 0 || LayerOf(use.To) > LayerOf(use.From));
    }

    [Fact]
    public void No_class_needs_more_than_eight_others()
    {
        var crowded =
            from type in typeof(CrrDb).Assembly.GetTypes().Concat(typeof(Rehearsal).Assembly.GetTypes())
            where
                type.GetMethod("<Clone>$") is null
                && type.GetConstructors().Any(each => each.GetParameters().Length > MostDependencies)
            select type.Name;

        Assert.Equal("", string.Join(' ', crowded));
    }

    [Fact]
    public void No_source_has_a_global_using() =>
        Assert.DoesNotContain(
            Directory
                .EnumerateFiles(Path.Combine(Repository.Root.FullName, "src"), "*.cs*", SearchOption.AllDirectories)
                .Where(file => Path.GetExtension(file) is ".cs" or ".csproj"),
            file =>
                File.ReadLines(file)
                    .Any(line =>
                        line.Contains("CrrScheduler", StringComparison.Ordinal)
                        && (
                            line.StartsWith("global using", StringComparison.Ordinal)
                            || line.Contains("<Using ", StringComparison.Ordinal)
                        )
                    )
        );

    private static int LayerOf(string name) => Array.IndexOf(Layers, name[Operations.Length..].Split('.')[0]);

    private static List<TypeUse> InCycles(IEnumerable<TypeUse> all)
    {
        var uses = all.DistinctBy(use => (use.From, use.To)).ToList();
        var next = uses.ToLookup(use => use.From, use => use.To);
        return uses.FindAll(use =>
        {
            var reached = new HashSet<string>();
            var queue = new Queue<string>([use.To]);
            while (queue.TryDequeue(out var at))
            {
                foreach (var further in next[at].Where(reached.Add))
                    queue.Enqueue(further);
            }

            return reached.Contains(use.From);
        });
    }
}
