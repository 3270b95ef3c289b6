using System.CommandLine;
using CrrScheduler.Files;
using CrrScheduler.Files.Tables;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Edges.Desk;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Commands;

internal sealed class NoticesCommand : ICommand
{
    private const string Example =
        "--subject \"Maintenance\" --body \"The portal is down on Sunday.\" --audience everyone";

    public Command Define() =>
        new("notices", "Writes market notices.".WithExample($"notices send {Example}")) { Send(), List() };

    private static Command Send()
    {
        var subject = new Option<string>("--subject") { Description = "One line.", Required = true };
        var body = new Option<string>("--body") { Description = "Plain text." };
        var file = new Option<string>("--body-file")
        {
            Description = "A file with the text, in place of --body.",
            HelpName = "file",
        };
        var audience = new Option<NoticeAudience>("--audience")
        {
            Description = "Everyone includes the public.",
            Required = true,
        };
        var named = new Option<string[]>("--to")
        {
            Description = "A participant of the named audience; repeat for each.",
            HelpName = "id",
        };
        var confirm = SchedulePrinting.ConfirmOption();
        return CommandLine
            .Subcommand(
                "notices",
                "send",
                "Previews a notice; with --confirm, sends it.",
                Example,
                subject,
                body,
                file,
                audience,
                named,
                confirm
            )
            .OnMarket<MarketNotices>(
                async (call, notices) =>
                {
                    var text = (call.GetValue(body), call.GetValue(file)) switch
                    {
                        ({ } typed, null) => typed,
                        (null, { } path) => InputFile.Open(path).Text(),
                        _ => throw new BadInputException("body", "give either --body or --body-file"),
                    };
                    var draft = new NoticeDraft(
                        call.GetRequiredValue(subject),
                        text,
                        call.GetValue(audience),
                        call.GetValue(named)
                    );
                    var token = call.GetValue(confirm);
                    var notice = token is null
                        ? await notices.PreviewAsync(draft)
                        : await notices.SendAsync(draft, token, MarketCommands.Actor);
                    call.InvocationConfiguration.Output.WriteLine(
                        $"To: {string.Join(", ", notice.Participants.DefaultIfEmpty("everyone"))}\nSubject: {notice.Subject}\n\n{notice.Body}"
                    );
                    call.Remark(
                        $"Mails: {notice.Mails}. Webhook calls: {notice.Webhooks}. Inbox only: {string.Join(", ", notice.Unreached.DefaultIfEmpty("none"))}."
                    );
                    call.Remark(
                        token is null
                            ? $"Nothing is sent. To send this, add: --confirm {notice.Token}"
                            : "The notice is sent."
                    );
                }
            );
    }

    private static Command List() =>
        CommandLine
            .Subcommand("notices", "list", "Lists the notices that operators wrote.", "", Output.FormatOption())
            .OnMarket(
                async (call, services) =>
                {
                    var calendar = await services.GetRequiredService<MarketInputs>().CalendarAsync();
                    var sent = await services.GetRequiredService<MarketNotices>().Sent.ToListAsync();
                    call.Print(
                        Table.Of("at,by,subject,audience", sent, each =>
                            [calendar.MarketTime(each.At), each.By, each.Subject, each.Text.Split('\n')[0]]
                        )
                    );
                }
            );
}
