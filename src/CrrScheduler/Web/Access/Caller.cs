using System.Security.Claims;
using CrrScheduler.Operations.Access;
using CrrScheduler.Operations.Audit;

namespace CrrScheduler.Web.Access;

/// <summary>The user behind a request. An API route gets it by naming it as a parameter.</summary>
/// <param name="Actor">Their name, for the audit log.</param>
/// <param name="Employer">The participant or UDC that they act for; null for the ISO's staff.</param>
internal sealed record Caller(string UserId, string Actor, Role Role, string? Employer)
{
    private const string EmployerClaim = "participant";

    public string ParticipantId => Employer ?? throw new InvalidOperationException($"{Actor} acts for no participant.");

    public bool IsOperator => Audience.Operator.Admits(Role);

    public static Caller? Of(ClaimsPrincipal visitor) =>
        Enum.TryParse<Role>(visitor.FindFirstValue(ClaimTypes.Role), out var role)
            ? new(
                visitor.FindFirstValue(ClaimTypes.NameIdentifier)!,
                visitor.Identity!.Name!,
                role,
                visitor.FindFirstValue(EmployerClaim)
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
                    .. user.ParticipantId is { } employer ? [new Claim(EmployerClaim, employer)] : Array.Empty<Claim>(),
                    .. more,
                ],
                scheme
            )
        );

    public Decision Because(string? reason) => new(Actor, reason ?? "");
}
