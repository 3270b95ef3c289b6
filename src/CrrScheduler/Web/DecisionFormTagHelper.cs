using Microsoft.AspNetCore.Razor.TagHelpers;

namespace CrrScheduler.Web;

/// <summary>
/// Enter in a field presses a form's first button. In a form that decides something, that must not approve, reject or go ahead
/// for whoever only finished typing a reason. A browser does nothing when the first button is disabled, with or without script.
/// </summary>
[HtmlTargetElement("form", Attributes = "[method=post]")]
public sealed class DecisionFormTagHelper : TagHelper
{
    public override async Task ProcessAsync(TagHelperContext context, TagHelperOutput output)
    {
        var classes = $"{context.AllAttributes["class"]?.Value}".Split(' ');
        if (
            classes.Contains("decision")
            || (await output.GetChildContentAsync()).GetContent().Contains("data-confirm=", StringComparison.Ordinal)
        )
            output.PreContent.AppendHtml("""<input type="submit" disabled hidden>""");
    }
}
