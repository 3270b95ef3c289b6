using CrrScheduler.Market;
using CrrScheduler.Operations.Core.Access;
using CrrScheduler.Operations.Core.Participants;
using CrrScheduler.Web;
using Microsoft.AspNetCore.Mvc;

namespace CrrScheduler.Pages.Admin;

[Menu("Users", 10)]
internal sealed class UsersPage(Users users, ApiKeys keys, Roster roster) : SitePage
{
    public Paged<User> All { get; private set; } = Paged<User>.Empty;

    public List<ApiKey> Keys { get; private set; } = [];

    public List<Operations.Core.Participants.Participant> Participants { get; private set; } = [];

    public static string Title(Role role) => role == Role.Udc ? "UDC" : Show.Words(role);

    public Task<IActionResult> OnPostAddAsync(string name, Role? role, string? participant, bool noPassword) =>
        ActAsync(async () =>
        {
            var password = noPassword ? null : Credentials.NewPassword();
            var user = await users.AddAsync(
                name,
                role ?? throw new BadInputException("role", "choose one"),
                participant,
                password,
                Actor
            );
            TempData[Secret] = password;
            return noPassword ? $"{user.Name} is added." : $"{user.Name} is added, with the password below.";
        });

    public Task<IActionResult> OnPostResetAsync(string user) =>
        ActAsync(
            async () =>
            {
                var password = Credentials.NewPassword();
                await users.SetPasswordAsync(user, password, Actor);
                TempData[Secret] = password;
            },
            $"{user} now has the password below."
        );

    public Task<IActionResult> OnPostDisableAsync(string user, bool disabled) =>
        ActAsync(
            () => users.SetDisabledAsync(user, disabled, Actor),
            $"{user} is {(disabled ? "disabled" : "enabled")}."
        );

    public Task<IActionResult> OnPostRevokeAsync(string id) =>
        ActAsync(() => keys.RevokeAsync(id, owner: null, Actor), "The key is revoked.");

    protected override async Task LoadAsync()
    {
        All = Paging.Take(await users.AllAsync());
        Keys = await keys.ListAsync(owner: null);
        Participants = await roster.AllAsync();
    }
}
