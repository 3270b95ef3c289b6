using System.Security.Claims;
using CrrScheduler.Operations.Core.Access;

namespace CrrScheduler.Web;

/// <summary>Who may reach a page or route. Each is the name of a folder under Pages, and of a group in the API.</summary>
internal enum AccessLevel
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

internal static class AccessLevels
{
    /// <summary>A page outside the known folders is closed to all but admins.</summary>
    public static AccessLevel OfPage(string page) =>
        Enum.TryParse<AccessLevel>(page.Split('/')[1], out var access) ? access : AccessLevel.Admin;

    public static bool Admits(this AccessLevel access, ClaimsPrincipal visitor) =>
        access.Admits(Caller.Of(visitor)?.Role);

    public static bool Admits(this AccessLevel access, Role? role) =>
        access switch
        {
            AccessLevel.Public => true,
            AccessLevel.Account => role is not null,
            AccessLevel.Holders => role is Role.Participant or Role.Operator or Role.Admin,
            AccessLevel.Participant => role is Role.Participant,
            AccessLevel.Udc => role is Role.Udc,
            AccessLevel.Operator => role is Role.Operator or Role.Admin,
            _ => role is Role.Admin,
        };

    public static T OpenTo<T>(this T endpoint, AccessLevel access)
        where T : IEndpointConventionBuilder =>
        access == AccessLevel.Public ? endpoint.AllowAnonymous() : endpoint.RequireAuthorization(access.ToString());
}
