using CrrScheduler.Operations.Edges.Inputs;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Api;

/// <summary>The query of a route that changes an input. With none of it, the change is made at once.</summary>
internal sealed record ChangeTerms(
    Caller Caller,
    [property:
        FromQuery(Name = "dryRun"),
        System.ComponentModel.Description("Answers with what would change, and changes nothing.")
    ]
        bool DryRun = false,
    [property: FromQuery(Name = "force"), System.ComponentModel.Description("Goes ahead in spite of the objections.")]
        bool Force = false,
    [property: FromQuery(Name = "reason"), System.ComponentModel.Description("Why, for the version and the audit log.")]
        string? Reason = null,
    [property:
        FromQuery(Name = "token"),
        System.ComponentModel.Description("That of a dry run: refuses any other change than that one.")
    ]
        string? Token = null
)
{
    public InputRequest Request => new(Caller.Actor, Reason, DryRun, Force, Token);
}
