using System.Security.Cryptography;
using CrrScheduler.Operations.Core.Audit;
using CrrScheduler.Operations.Store;
using Microsoft.AspNetCore.Identity;
using Microsoft.EntityFrameworkCore;

namespace CrrScheduler.Operations.Core.Access;

/// <summary>Finds the user that a password or an identity provider vouches for. A disabled user is never found.</summary>
internal sealed class Credentials(CrrDb db, Users users, UserManager<User> identity, AuditLog audit)
{
    /// <summary>Twenty characters that are hard to misread, in groups: about 99 random bits.</summary>
    public static string NewPassword() =>
        string.Join(
            '-',
            Enumerable.Range(0, 4).Select(_ => RandomNumberGenerator.GetString("abcdefghjkmnpqrstuvwxyz23456789", 5))
        );

    public async Task<User?> ByPasswordAsync(string name, string password)
    {
        if (await users.FindAsync(name) is { Disabled: false, PasswordHash: not null } user)
            return await identity.CheckPasswordAsync(user, password) ? user : null;

        // The same work as for a wrong password, so that the time taken does not tell which names exist.
        identity.PasswordHasher.HashPassword(new User { Role = default }, password);
        return null;
    }

    /// <summary>
    /// The first sign-in ties the provider's subject to the user whom an admin added under that address. From then on only the
    /// subject counts, so an address that is given to someone else opens nothing.
    /// </summary>
    public Task<User?> ByProviderAsync(string provider, string subject, string? verifiedEmail) =>
        db.WithUsersLockAsync(async () =>
        {
            if (await identity.FindByLoginAsync(provider, subject) is { } known)
                return known.Disabled ? null : known;
            if (
                verifiedEmail is null
                || await users.FindAsync(verifiedEmail) is not { Disabled: false } user
                || await db.Set<IdentityUserLogin<string>>()
                    .AnyAsync(login => login.UserId == user.Id && login.LoginProvider == provider)
            )
                return null;
            db.Add(
                new IdentityUserLogin<string>
                {
                    UserId = user.Id,
                    LoginProvider = provider,
                    ProviderKey = subject,
                }
            );
            audit.Record(user.Name, "link-sign-in", user.Name, $"{provider} {subject}");
            return user;
        });
}

internal static class UserChanges
{
    /// <summary>One change of users at a time, under a name that no participant can have, without stopping the market.</summary>
    public static Task<T> WithUsersLockAsync<T>(this CrrDb db, Func<Task<T>> change) =>
        db.WithParticipantLocksAsync(["(users)"], change);
}
