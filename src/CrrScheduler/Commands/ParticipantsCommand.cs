using System.CommandLine;
using CrrScheduler.Files.Tables;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Edges.Inputs;

namespace CrrScheduler.Commands;

internal sealed class ParticipantsCommand : ICommand
{
    private const string AddExample =
        "\n\nExample: crr participants add ACME --name \"Acme Power\" --kind lse --lap LAP_NORTH --registered";

    public Command Define() =>
        new Command("participants", $"Manages who is in the market.{AddExample}")
        {
            new Command("list", "Lists every participant.\n\nExample: crr participants list")
            {
                Output.FormatOption(),
            }.OnMarket<Roster>(
                async (call, roster) =>
                    call.Print(
                        Table.Of("id,name,kind,laps,registered,nda", await roster.AllAsync(), each =>
                            [
                                each.Id,
                                each.Name,
                                each.Kind,
                                string.Join(' ', each.Laps),
                                each.Registered,
                                each.SignedNda,
                            ]
                        )
                    )
            ),
            Save("add", $"Adds a participant.{AddExample}", isNew: true),
            Save(
                "change",
                "Changes what is given, and leaves the rest.\n\nExample: crr participants change ACME --nda false",
                isNew: false
            ),
        };

    private static Command Save(string verb, string description, bool isNew)
    {
        var id = new Argument<string>("id");
        var name = new Option<string>("--name") { Description = "The company's name.", Required = isNew };
        var kind = new Option<ParticipantKind>("--kind") { Description = "It never changes.", Required = true };
        var laps = new Option<string[]>("--lap") { Description = "A LAP where it serves load; repeat for each." };
        var registered = new Option<bool?>("--registered") { Description = "Whether it may take part in markets." };
        var nda = new Option<bool?>("--nda") { Description = "Whether it signed the non-disclosure agreement." };
        var command = new Command(verb, description) { id, name, laps, registered, nda };
        if (isNew)
            command.Options.Add(kind);
        return command.Changing(
            (call, services, request) =>
            {
                var details = new ParticipantDetails(
                    call.GetValue(name),
                    call.GetValue(laps) is [_, ..] given ? given : null,
                    call.GetValue(registered),
                    call.GetValue(nda)
                );
                var editor = services.GetRequiredService<ParticipantsEditor>();
                return services
                    .GetRequiredService<InputDesk>()
                    .ChangeAsync(
                        () =>
                            isNew
                                ? editor.ProposeNewAsync(call.GetRequiredValue(id), call.GetValue(kind), details)
                                : editor.ProposeChangeAsync(call.GetRequiredValue(id), details),
                        request
                    );
            }
        );
    }
}
