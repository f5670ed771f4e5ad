using System.ComponentModel;
using System.Diagnostics;

namespace Slope.Bench;

internal static class Processes
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(50);

    /// <summary>A program's standard output, or null if it had to be stopped. <paramref name="watch"/> sees the process now and then.</summary>
    public static string? Run(string program, IEnumerable<string> arguments, TimeSpan limit, Action<Process>? watch = null)
    {
        using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> error = process.StandardError.ReadToEndAsync();
        for (long start = Stopwatch.GetTimestamp(); !process.WaitForExit(Interval);)
        {
            if (Stopwatch.GetElapsedTime(start) > limit)
            {
                process.Kill(entireProcessTree: true);
                return null;
            }

            watch?.Invoke(process);
        }

        return process.ExitCode == 0 ? output.Result : throw new InvalidOperationException($"{program} failed: {error.Result}");
    }

    /// <summary>A running process's peak memory so far, or 0 if it has just ended.</summary>
    public static long PeakBytes(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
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
