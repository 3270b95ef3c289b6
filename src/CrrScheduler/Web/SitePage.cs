using System.Diagnostics.CodeAnalysis;
using System.Text;
using CrrScheduler.Calendar;
using CrrScheduler.Market;
using CrrScheduler.Operations.Core;
using CrrScheduler.Operations.Core.Approvals;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Operations.Core.Time;
using CrrScheduler.Operations.Edges.Scheduling;
using Microsoft.AspNetCore.Html;
using Microsoft.AspNetCore.Mvc;
using Microsoft.AspNetCore.Mvc.Filters;
using Microsoft.AspNetCore.Mvc.RazorPages;
using Microsoft.EntityFrameworkCore;
using NodaTime;

namespace CrrScheduler.Web;

/// <summary>The model of every page: who is looking, what time it is, and how a form's action ends.</summary>
internal abstract class SitePage : PageModel
{
    public const string Flash = "flash";

    /// <summary>The key in <c>TempData</c> of what the <c>_Secret</c> partial shows once.</summary>
    public const string Secret = "secret";

    /// <summary>Null on a public page, for someone who is not signed in.</summary>
    public Caller? Visitor => Caller.Of(User);

    public Caller Caller => Visitor ?? throw new InvalidOperationException("Nobody is signed in.");

    public string Actor => Caller.Actor;

    /// <summary>The participant or UDC that the visitor acts for, if any.</summary>
    public Participant? ActsFor { get; private set; }

    /// <summary>For the pages of participants and UDCs.</summary>
    public Participant Participant =>
        ActsFor ?? throw new InvalidOperationException("The visitor acts for no participant.");

    public MarketCalendar Calendar { get; private set; } = null!;

    public Instant Now { get; private set; }

    public LocalDate Today => Calendar.DateOf(Now);

    /// <summary>Why the form that was just sent was refused. The layout lists them.</summary>
    public IReadOnlyList<Fault> Faults { get; protected set; } = [];

    /// <summary>The code of that refusal.</summary>
    public FaultCode? Refusal { get; private set; }

    public Paging Paging => Paging.Of(Request);

    /// <summary>Whether the page keeps itself up to date. One that shows what a form is about to confirm must not.</summary>
    public virtual bool IsLive => false;

    /// <summary>A moment in market time, with the zone named; a dash for none.</summary>
    public IHtmlContent When(Instant? moment) =>
        moment is { } at
            ? new HtmlContentBuilder().AppendFormat(
                "<time datetime=\"{0}\">{1}</time>",
                at.ToDateTimeOffset().ToString("u"),
                Calendar.Format(at)
            )
            : new HtmlString(Show.Nothing);

    /// <summary>What was typed into a field of the form that was just refused, so that nobody types it twice.</summary>
    public string? Typed(string field, int position = 0) =>
        Request.HasFormContentType && Faults.Count > 0 ? Request.Form[field].ElementAtOrDefault(position) : null;

    /// <summary>This page's address with some of its query changed; a null value drops that part.</summary>
    public string AddressWith(params (string Name, object? Value)[] changes) => Request.AddressWith(changes);

    public override async Task OnPageHandlerExecutionAsync(
        PageHandlerExecutingContext context,
        PageHandlerExecutionDelegate next
    )
    {
        var services = HttpContext.RequestServices;
        Calendar = await services.GetRequiredService<MarketInputs>().CalendarAsync();
        Now = services.GetRequiredService<IClock>().GetCurrentInstant();
        ActsFor = Visitor?.ActsFor is { } id ? await services.GetRequiredService<Roster>().GetAsync(id) : null;

        // An address that does not parse names nothing.
        BadInputException.ThrowIfAny(
            FaultCodes.NotFound,
            ModelState
                .Faults()
                .Where(fault => HttpMethods.IsGet(Request.Method) || RouteData.Values.ContainsKey(fault.Place))
        );
        FormBinding.FillBlanks(context);
        var handled = await next();
        UploadRemarks.KeepFor(TempData);
        if (handled is { Exception: null, Result: PageResult })
            await LoadAsync();
    }

    /// <summary>Reads what the page shows: on a visit, and again after a refused form. </summary>
    protected virtual Task LoadAsync() => Task.CompletedTask;

    protected Decision Because(string? reason) => Caller.Because(reason);

    protected Task<IActionResult> ActAsync(Func<Task> action, string success, string? then = null) =>
        ActAsync(
            async () =>
            {
                await action();
                return success;
            },
            then
        );

    /// <summary>For an act that may need a second person, and then is not done yet.</summary>
    protected Task<IActionResult> ActAsync(Func<Task<ActOutcome>> action, string success, string? then = null) =>
        ActAsync(async () => (await action()).Say(success), then);

    /// <summary>Runs a form's action and redirects with the message that it returns, to this page unless told.</summary>
    protected Task<IActionResult> ActAsync(Func<Task<string>> action, string? then = null) =>
        TryAsync(async () => Done(await action(), then));

    /// <summary>For an action that chooses its own answer. If it is refused, the page is shown again with the faults.</summary>
    protected async Task<IActionResult> TryAsync(Func<Task<IActionResult>> action)
    {
        try
        {
            BadInputException.ThrowIfAny(ModelState.Faults());
            return await action();
        }
        catch (Exception failure) when (Problems.RefusalOf(failure) is { } refusal)
        {
            Faults = refusal.Faults;
            Refusal = refusal.Code;
            Response.StatusCode = StatusCodes.Status422UnprocessableEntity;
            return Page();
        }
    }

    protected IActionResult Done(string message, string? then = null)
    {
        TempData[Flash] = message;
        return LocalRedirect(IsOurs(then) ? then : AddressWith(("handler", null)));
    }

    /// <summary>Whether an address is on this site, and fit for a header.</summary>
    protected bool IsOurs([NotNullWhen(true)] string? address) => Url.IsLocalUrl(address) && Ascii.IsValid(address);
}
