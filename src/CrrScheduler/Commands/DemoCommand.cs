using System.CommandLine;
using CrrScheduler.Hosting;
using CrrScheduler.Operations.Simulation;
using CrrScheduler.Operations.Time;

namespace CrrScheduler.Commands;

internal sealed class DemoCommand : ICommand
{
    public Command Define()
    {
        var urls = new Option<string>("--urls") { Description = "Where to listen, on loopback.", DefaultValueFactory = _ => "http://127.0.0.1:5080" };
        var command = new Command("demo", "Runs a simulated market to look around in.\n\nExample: crr demo")
        {
            MarketCall.DataOption("demo"), urls,
        };
        command.SetAction(async (call, cancel) =>
        {
            var address = MarketCall.Loopback(call.GetRequiredValue(urls));
            await using var database = await call.OpenDatabaseAsync(MarketMode.Simulated, Demo.Scenario.Start, cancel);
            await using var app = Nodes.Web(database, address);
            await app.StartAsync(cancel);
            await app.Services.GetRequiredService<Demo>().PrepareAsync(cancel);
            call.InvocationConfiguration.Output.WriteLine($"The demo is at {app.Urls.First()}");
            await app.WaitForShutdownAsync(cancel);
        });
        return command;
    }
}
