using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Edges.Desk;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Pages.Operator;

[Menu("Market notices", 9)]
internal sealed class MarketNoticesPage(MarketNotices notices, Roster roster, WindowSubmissions submissions) : SitePage
{
    /// <summary>A window, to begin a notice to those who have not submitted in it.</summary>
    [FromQuery]
    public string? Remind { get; set; }

    public NoticeDraft Draft { get; private set; } = new("", "", NoticeAudience.Everyone);

    public NoticePreview? Preview { get; private set; }

    public List<string> Everyone { get; private set; } = [];

    public Paged<SentNotice> Sent { get; private set; } = Paged<SentNotice>.Empty;

    public static string Words(NoticeAudience audience) =>
        audience switch
        {
            NoticeAudience.Everyone => "Everyone, the public too",
            NoticeAudience.Participants => "All participants",
            NoticeAudience.Lses => "Load-serving entities",
            NoticeAudience.Traders => "Traders",
            NoticeAudience.Udcs => "Distribution companies",
            _ => "The participants named below",
        };

    public Task<IActionResult> OnPostPreviewAsync(
        string subject,
        string body,
        NoticeAudience audience,
        string[] participants
    ) =>
        TryAsync(async () =>
        {
            Preview = await notices.PreviewAsync(Draft = new(subject, body, audience, participants));
            return Page();
        });

    public Task<IActionResult> OnPostSendAsync(
        string subject,
        string body,
        NoticeAudience audience,
        string[] participants,
        string token
    ) =>
        ActAsync(
            () => notices.SendAsync(Draft = new(subject, body, audience, participants), token, Actor),
            "The notice is sent."
        );

    protected override async Task LoadAsync()
    {
        Everyone = (await roster.AllAsync()).ConvertAll(each => each.Id);
        Sent = await Paging.TakeAsync(notices.Sent);
        if (Remind is null)
            return;

        var window = await submissions.WindowAsync(Remind);
        Draft = new(
            $"{window.Title}: you have not submitted",
            $"The window closes at {Calendar.Format(window.Closes)}, and we have no submission from you. A draft does not count.",
            NoticeAudience.Named,
            [
                .. (await submissions.OfAsync(window))
                    .Where(each => each.State != SubmissionState.Submitted)
                    .Select(each => each.Participant),
            ]
        );
    }
}
