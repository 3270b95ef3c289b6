using System.Text;
using CrrScheduler.Files;
using CrrScheduler.Files.Calendars;
using CrrScheduler.Operations.Core.Inputs;
using CrrScheduler.Operations.Edges.Scheduling;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Operator;

[Menu("Calendar file", 80)]
internal sealed class CalendarFilePage(MarketInputs inputs, CalendarEdits edits) : SitePage
{
    public InputVersion? InForce { get; private set; }

    /// <summary>The file as it is being edited.</summary>
    public string? Text { get; private set; }

    public SchedulePreview? Preview { get; private set; }

    public Task<IActionResult> OnPostPreviewAsync(IFormFile? file, string text) =>
        TryAsync(async () =>
        {
            Text = file is null ? text : file.Read().Text();
            Preview = await edits.PreviewAsync(Edited(Text));
            return Page();
        });

    public Task<IActionResult> OnPostApplyAsync(string text, string token, string reason) =>
        ActAsync(async () =>
        {
            var change = await edits.ApplyAsync(Edited(Text = text), token, Because(reason));
            var others =
                change.Changes.Count == 0
                    ? ""
                    : $" {Show.Count(change.Changes.Count, "step")} added, dropped or changed.";
            return $"The calendar is in force. {Show.Count(change.Shifts.Count, "step")} moved.{others}";
        });

    public async Task<IActionResult> OnGetFileAsync() => Download.Of(await inputs.CalendarFileAsync());

    public IActionResult OnGetSchema() =>
        Download.Of(new InputFile("calendar.schema.json", Encoding.UTF8.GetBytes(CalendarSchema.Write())));

    protected override async Task LoadAsync()
    {
        InForce = await inputs.CurrentAsync(InputKind.Calendar);
        Text ??= (await inputs.CalendarFileAsync()).Text();
    }

    // A browser sends its own line ends, and the preview must name the same bytes as the change.
    private static InputFile Edited(string text) =>
        new("calendar.yaml", Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\n")));
}
