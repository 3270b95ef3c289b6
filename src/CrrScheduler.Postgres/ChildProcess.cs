using System.ComponentModel;
using System.Diagnostics;

namespace CrrScheduler.Postgres;

/// <summary>How a program ended, and what it printed.</summary>
internal sealed record ChildProcess(bool Succeeded, string Output, string Errors)
{
    public static Task<ChildProcess> RunAsync(string program, params string[] arguments) =>
        RunAsync(new ProcessStartInfo(program, arguments), CancellationToken.None);

    /// <summary>Runs a program to its end. One that cannot be started counts as failed.</summary>
    public static async Task<ChildProcess> RunAsync(ProcessStartInfo start, CancellationToken cancel)
    {
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        // On Windows this gives the server a console of its own, out of Ctrl+C's reach. Elsewhere pg_ctl detaches it.
        start.CreateNoWindow = true;
        start.Environment["LC_ALL"] = "C";
        // PGDATA, PGPORT and their kin describe some other server.
        foreach (
            var name in start.Environment.Keys.Where(name => name.StartsWith("PG", StringComparison.Ordinal)).ToList()
        )
            start.Environment.Remove(name);

        using var process = new Process { StartInfo = start };
        try
        {
            process.Start();
        }
        catch (Win32Exception failure)
        {
            return new ChildProcess(false, "", failure.Message);
        }

        process.StandardInput.Close();
        var output = process.StandardOutput.ReadToEndAsync(CancellationToken.None);
        var errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
        try
        {
            await process.WaitForExitAsync(cancel);
        }
        catch (OperationCanceledException)
        {
            process.Kill(entireProcessTree: true);
            await process.WaitForExitAsync(CancellationToken.None);
            throw;
        }

        return new ChildProcess(process.ExitCode == 0, await TextOf(output), await TextOf(errors));
    }

    /// <summary>Throws unless the program succeeded, with what it said between the problem and the advice.</summary>
    public ChildProcess OrFail(string problem, string advice) =>
        Succeeded ? this : throw new DatabaseUnavailableException($"{problem}:\n{Errors}\n{advice}");

    // On Windows the server inherits pg_ctl's pipes, so they never close.
    private static async Task<string> TextOf(Task<string> reading) =>
        OperatingSystem.IsWindows() && await Task.WhenAny(reading, Task.Delay(1000)) != reading
            ? ""
            : (await reading).Trim();
}
