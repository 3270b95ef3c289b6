using CrrScheduler.Commands;
using CrrScheduler.Hosting;

return await CommandLine.RunAsync(
    args,
    Console.Out,
    Console.Error,
    Environment.GetEnvironmentVariable(MarketDatabase.Variable)
);
