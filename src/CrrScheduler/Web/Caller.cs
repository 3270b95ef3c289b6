using System.Security.Claims;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Audit;

namespace CrrScheduler.Web;

/// <summary>The user behind a request. An API route gets it by naming it as a parameter.</summary>
/// <param name="Actor">Their name, for the audit log.</param>
/// <param name="ActsFor">The participant or UDC that they act for; null for the ISO's staff.</param>
internal sealed record Caller(string UserId, string Actor, Role Role, string? ActsFor)
{
    private const string ParticipantClaim = "participant";

    public string ParticipantId => ActsFor ?? throw new InvalidOperationException($"{Actor} acts for no participant.");

    public bool IsOperator => AccessLevel.Operator.Admits(Role);

    public static Caller? Of(ClaimsPrincipal visitor) =>
        Enum.TryParse<Role>(visitor.FindFirstValue(ClaimTypes.Role), out var role)
            ? new(
                visitor.FindFirstValue(ClaimTypes.NameIdentifier)!,
                visitor.Identity!.Name!,
                role,
                visitor.FindFirstValue(ParticipantClaim)
            )
            : null;

    public static ValueTask<Caller?> BindAsync(HttpContext http) => ValueTask.FromResult(Of(http.User));

    public static ClaimsPrincipal PrincipalOf(User user, string scheme, params Claim[] more) =>
        new(
            new ClaimsIdentity(
                [
                    new(ClaimTypes.NameIdentifier, user.Id),
                    new(ClaimTypes.Name, user.Name),
                    new(ClaimTypes.Role, user.Role.ToString()),
                    .. user.ParticipantId is { } actsFor
                        ? [new Claim(ParticipantClaim, actsFor)]
                        : Array.Empty<Claim>(),
                    .. more,
                ],
                scheme
            )
        );

    public Decision Because(string? reason) => new(Actor, reason ?? "");
}
