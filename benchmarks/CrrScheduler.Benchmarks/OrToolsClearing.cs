using System.CommandLine;
using CrrScheduler.Clearing;
using CrrScheduler.Clearing.Solving;
using CrrScheduler.Clearing.Verification;
using CrrScheduler.Files.Cases;

namespace CrrScheduler.Benchmarks;

/// <summary>
/// Reads, clears and checks a case as <c>crr clear</c> does, with OR-Tools in place of Newton's method.
/// <see cref="WholeClearing"/> runs it as a process of its own, which a time limit can end.
/// </summary>
internal sealed class OrToolsClearing : IBenchmark
{
    private readonly Option<string> _case = new("--case") { Description = "The case folder.", Required = true };

    public string Name => "or-tools";

    public IEnumerable<Option> Options => [_case];

    public ParseResult Call { private get; set; } = null!;

    public Task<bool> RunAsync(int? size)
    {
        var market = CaseFiles.Read(Call.GetRequiredValue(_case));
        var result = Clearer.Clear(market, new SolverRun { MostSteps = 0 });
        return Task.FromResult(Verifier.Check(market, result).Passed);
    }
}
