using System.ComponentModel;
using System.Diagnostics;

namespace Slope.Bench;

internal static class Processes
{
    /// <summary>A program's standard output, or null if it had to be stopped.</summary>
    public static string? Run(string program, IEnumerable<string> arguments, TimeSpan limit)
    {
        using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> error = process.StandardError.ReadToEndAsync();
        if (!process.WaitForExit(limit))
        {
            process.Kill(entireProcessTree: true);
            return null;
        }

        return process.ExitCode == 0 ? output.Result : throw new InvalidOperationException($"{program} failed: {error.Result}");
    }

    public static bool Succeeds(string program, params string[] arguments)
    {
        try
        {
            return Run(program, arguments, TimeSpan.FromMinutes(1)) is not null;
        }
        catch (Exception failure) when (failure is Win32Exception or InvalidOperationException)
        {
            Console.Error.WriteLine($"'{program} {string.Join(' ', arguments)}' does not run here, so what needs it is left out.");
            return false;
        }
    }
}
