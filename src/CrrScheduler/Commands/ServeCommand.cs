using System.CommandLine;
using CrrScheduler.Hosting;
using CrrScheduler.Operations.Time;

namespace CrrScheduler.Commands;

internal sealed class ServeCommand : ICommand
{
    public Command Define()
    {
        var urls = new Option<string>("--urls") { Description = "Where to listen.", DefaultValueFactory = _ => "http://127.0.0.1:5080" };
        var command = new Command("serve", "Runs a live market on the real clock.\n\nExample: crr serve --data /var/lib/crr")
        {
            MarketCall.DataOption(), urls,
        };
        command.SetAction(async (call, cancel) =>
        {
            await using var database = await call.OpenDatabaseAsync(MarketMode.Live, simulatedStart: null, cancel);
            await using var app = Nodes.Web(database, call.GetRequiredValue(urls));
            await app.StartAsync(cancel);
            call.Remark($"Serving on {string.Join(", ", app.Urls)}");
            await app.WaitForShutdownAsync(cancel);
        });
        return command;
    }
}
