using System.Security.Claims;
using CrrScheduler.Operations.Access;

namespace CrrScheduler.Web.Access;

/// <summary>Who may reach a page or route. Each is the name of a folder under Pages, and of a group in the API.</summary>
internal enum Audience
{
    Operator,
    Participant,

    /// <summary>Participants, who see their own, and operators, who see everyone's.</summary>
    Holders,
    Udc,
    Public,
    Admin,

    /// <summary>Anyone who is signed in.</summary>
    Account,
}

internal static class Audiences
{
    /// <summary>A page outside the known folders is closed to all but admins.</summary>
    public static Audience OfPage(string page) =>
        Enum.TryParse<Audience>(page.Split('/')[1], out var audience) ? audience : Audience.Admin;

    public static bool Admits(this Audience audience, ClaimsPrincipal visitor) =>
        audience.Admits(Caller.Of(visitor)?.Role);

    public static bool Admits(this Audience audience, Role? role) =>
        audience switch
        {
            Audience.Public => true,
            Audience.Account => role is not null,
            Audience.Holders => role is Role.Participant or Role.Operator or Role.Admin,
            Audience.Participant => role is Role.Participant,
            Audience.Udc => role is Role.Udc,
            Audience.Operator => role is Role.Operator or Role.Admin,
            _ => role is Role.Admin,
        };

    public static T OpenTo<T>(this T endpoint, Audience audience)
        where T : IEndpointConventionBuilder =>
        audience == Audience.Public ? endpoint.AllowAnonymous() : endpoint.RequireAuthorization(audience.ToString());
}
