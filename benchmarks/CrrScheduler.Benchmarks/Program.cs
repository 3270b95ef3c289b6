using CrrScheduler.Benchmarks;
using CrrScheduler.Tests;

var benchmarks = typeof(IBenchmark).Assembly.GetTypes().Where(type => type.IsClass && type.IsAssignableTo(typeof(IBenchmark)))
    .Select(type => (IBenchmark)Activator.CreateInstance(type)!).ToDictionary(benchmark => benchmark.Name);
var size = args.Length == 2 && int.TryParse(args[1], out var given) && given > 0 ? given : (int?)null;
if (args.Length != (size is null ? 1 : 2) || !benchmarks.TryGetValue(args[0], out var chosen))
{
    Console.Error.WriteLine($"Usage: NAME [SIZE], where NAME is one of: {string.Join(", ", benchmarks.Keys.Order())}");
    return 2;
}

try
{
    var met = await chosen.RunAsync(size);
    Console.WriteLine($"{chosen.Name} {(met ? "meets" : "MISSES")} its target, on {Environment.ProcessorCount} cores.");
    return met ? 0 : 1;
}
finally
{
    await TestPostgres.CleanUpAsync();
}
