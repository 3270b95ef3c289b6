using System.Diagnostics;

namespace CrrScheduler.Postgres;

/// <summary>Runs PostgreSQL's programs in one folder as the user who owns it. PostgreSQL refuses to run as root.</summary>
internal sealed class ServerAccount
{
    private const string Advice = "Run crr as an ordinary user, or choose another folder with --data.";

    private readonly string folder;
    private readonly string? user;
    private readonly bool byDescriptor;

    private ServerAccount(string folder, string? user, bool byDescriptor)
    {
        this.folder = folder;
        this.user = user;
        this.byDescriptor = byDescriptor;
    }

    public static bool IsRoot => !OperatingSystem.IsWindows() && Environment.IsPrivilegedProcess;

    /// <summary>The user who runs PostgreSQL in root's place.</summary>
    public static async Task<string> StandInAsync() => await ExistsAsync("postgres") ? "postgres" : "nobody";

    /// <summary>Under root, a folder that root owns is first handed to its stand-in.</summary>
    public static async Task<ServerAccount> ForAsync(string folder)
    {
        if (!IsRoot)
            return new ServerAccount(folder, user: null, byDescriptor: false);

        var owner = (
            await ChildProcess.RunAsync("stat", OperatingSystem.IsLinux() ? "-Lc%U" : "-Lf%Su", folder)
        ).Output;
        if (owner == "root" || !await ExistsAsync(owner))
        {
            owner = await StandInAsync();
            var chown = await ChildProcess.RunAsync("chown", "-RH", owner, folder);
            chown.OrFail($"Cannot hand {folder} to the user {owner}", Advice);
        }

        var entry = await ChildProcess.RunAsync(
            new ProcessStartInfo("/bin/sh", ["-c", "cd \"$0\"", folder]) { UserName = owner },
            CancellationToken.None
        );
        if (!OperatingSystem.IsLinux())
            entry.OrFail($"The user {owner}, who runs PostgreSQL for root, cannot enter {folder}", Advice);
        return new ServerAccount(folder, owner, byDescriptor: !entry.Succeeded);
    }

    /// <summary>
    /// What a program should call an entry of the folder. The folder's own name is never passed, because pg_ctl would
    /// paste it into a shell command.
    /// </summary>
    public string PathOf(string entry) => byDescriptor ? $"/proc/self/fd/9/{entry}" : entry;

    public Task<ChildProcess> RunAsync(string program, string[] arguments, CancellationToken cancel) =>
        ChildProcess.RunAsync(
            byDescriptor
                ? WithOpenFolder(program, arguments)
                : new ProcessStartInfo(program, arguments) { WorkingDirectory = folder, UserName = user },
            cancel
        );

    // The user cannot pass through a parent such as /root, so root opens the folder and hands down the descriptor.
    // The data stays where the operator put it, and no permission is loosened.
    private ProcessStartInfo WithOpenFolder(string program, string[] arguments)
    {
        const string script = """
            exec 9<"$1" && user=$2 && shift 2 && exec setpriv --reuid "$user" --regid "$(id -g "$user")" --init-groups "$@"
            """;
        return new("/bin/sh", ["-c", script, "crr", folder, user!, program, .. arguments]) { WorkingDirectory = "/" };
    }

    private static async Task<bool> ExistsAsync(string user) =>
        (await ChildProcess.RunAsync("id", "-u", user)).Succeeded;
}
