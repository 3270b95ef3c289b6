using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Notices;
using CrrScheduler.Web;

namespace CrrScheduler.Pages.Shared;

/// <summary>The model of the <c>_Topics</c> partial.</summary>
/// <param name="Field">Another field of the same form, which tells it from others on the page.</param>
internal sealed record TopicBoxes(SitePage Page, Role? Role, IEnumerable<Topic> Chosen, string Field)
{
    /// <summary>A refused form keeps its ticks.</summary>
    public bool IsTicked(Topic topic) =>
        Page.Typed(Field) is not null ? Page.Request.Form["topics"].Contains($"{topic}") : Chosen.Contains(topic);

    public static string About(Topic topic) =>
        topic switch
        {
            Topic.Schedule => "posted or changed",
            Topic.Windows => "opening and closing",
            Topic.Releases => "network models and set-asides",
            Topic.Results => "published markets and awards",
            Topic.Corrections => "to published results",
            Topic.Migration => "filings and statements",
            Topic.Credit => "margins and calls for collateral",
            Topic.Trades => "proposed and completed",
            Topic.Submissions => "receipts for what is submitted or retracted",
            Topic.Statements => "monthly settlement",
            Topic.Announcements => "market notices from the operator",
            _ => "failed, late and held steps",
        };
}
