using System.CommandLine;
using CrrScheduler.Benchmarks;
using CrrScheduler.Tests;

var root = new RootCommand("Measures CrrScheduler, and exits with 1 if it misses its target.");
var benchmarks = typeof(IBenchmark)
    .Assembly.GetTypes()
    .Where(type => type.IsClass && type.IsAssignableTo(typeof(IBenchmark)))
    .Select(type => (IBenchmark)Activator.CreateInstance(type)!);
foreach (var benchmark in benchmarks.OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal))
    root.Subcommands.Add(Define(benchmark));

var parsed = root.Parse(args);
try
{
    var code = await parsed.InvokeAsync();
    return parsed.Errors.Count > 0 ? 2 : code;
}
finally
{
    await TestPostgres.CleanUpAsync();
}

static Command Define(IBenchmark benchmark)
{
    var size = new Argument<int?>("SIZE")
    {
        Description = "In place of the number that the docs use.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    size.Validators.Add(given =>
    {
        if (given.Tokens is [var token] && !(int.TryParse(token.Value, out var number) && number > 0))
            given.AddError("SIZE must be a whole number above 0.");
    });
    var command = new Command(benchmark.Name) { size };
    foreach (var option in benchmark.Options)
        command.Options.Add(option);
    command.SetAction(
        async (call, _) =>
        {
            benchmark.Call = call;
            var met = await benchmark.RunAsync(call.GetValue(size));
            Console.WriteLine(
                $"{benchmark.Name} {(met ? "meets" : "MISSES")} its target, on {Environment.ProcessorCount} cores."
            );
            return met ? 0 : 1;
        }
    );
    return command;
}
