using System.Diagnostics;

namespace Slope.Tests;

/// <summary>What only the real process shows: signals, pipes, a full disk and a memory cap.</summary>
public sealed class ProcessTests : IDisposable
{
    private const string Fit = "fit data.csv --target y --penalty lasso --lambda 0.1";

    private readonly Scratch scratch = new();

    public ProcessTests() => scratch.Write("data.csv", "y,a\n" + string.Concat(Enumerable.Range(0, 30_000).Select(row => $"{row % 7},{row % 14}\n")));

    public void Dispose() => scratch.Dispose();

    [UnixFact]
    public async Task ASignalEndsARunThatWaitsForInput()
    {
        scratch.Write("model.json", "old");
        using Process tool = await StartReading();
        using Process signal = Start($"kill -TERM {tool.Id}");
        Assert.Equal((143, ""), await Finish(tool));
        Assert.Equal("old", File.ReadAllText(scratch.PathOf("model.json")));
        Assert.Equal(2, Directory.GetFiles(scratch.Folder).Length);
    }

    /// <summary>A signal that kills a process gives the same exit code as one that it handles, so this asks the system which are handled or ignored.</summary>
    [UnixFact]
    public async Task NoSignalThatAsksForAnEndKillsTheToolOutright()
    {
        using Process tool = await StartReading();
        using Process masks = Start(OperatingSystem.IsLinux() ? $"grep -E '^Sig(Cgt|Ign)' /proc/{tool.Id}/status | cut -f2" : $"ps -o sigcatch= -o sigignore= -p {tool.Id}");
        ulong handled = (await masks.StandardOutput.ReadToEndAsync()).Split((char[])[' ', '\n'], StringSplitOptions.RemoveEmptyEntries).Aggregate(0UL, (all, mask) => all | Convert.ToUInt64(mask, 16));
        tool.Kill();
        Assert.All(OperatingSystem.IsLinux() ? [1, 2, 3, 10, 12, 14, 15, 24, 25] : new[] { 1, 2, 3, 15, 25 }, number => Assert.Equal(1UL, (handled >> (number - 1)) & 1));
    }

    [UnixFact]
    public async Task ALimitOnFileSizeLeavesNoDraft()
    {
        // The runtime keeps its code in a file, which the limit would also stop, unless that is turned off.
        using Process tool = Start($"ulimit -f 1; DOTNET_EnableWriteXorExecute=0 exec dotnet \"$0\" {Fit} --report fit.html");
        (int code, string error) = await Finish(tool);
        Assert.Equal(2, code);
        Assert.Contains("Cannot write 'fit.html': it is past the system's limit on the size of a file", error, StringComparison.Ordinal);
        Assert.Single(Directory.GetFiles(scratch.Folder));
    }

    [UnixFact]
    public async Task AnOptionIsNotTakenForAFilesName()
    {
        using Process tool = Start($"exec dotnet \"$0\" {Fit} --out --json");
        Assert.Equal((2, "error: --out needs a value, but the option --json follows it. If that is its value, write --out=--json.\n"), await Finish(tool));
        Assert.Single(Directory.GetFiles(scratch.Folder));
    }

    [Fact]
    public void ALackOfMemoryHasItsSizeAndARemedy() =>
        Assert.Matches(@"more than the [\d,]+ MB .*--threads", Cli.SlopeTool.Describe(new InsufficientMemoryException()));

    [UnixFact]
    public async Task AClosedPipeEndsQuietly()
    {
        Assert.Equal(0, Tool.Run("fit", scratch.PathOf("data.csv"), "--target", "y", "--penalty", "lasso", "--lambda", "0.1", "--out", scratch.PathOf("model.json")).ExitCode);
        using Process tool = Start("exec dotnet \"$0\" predict model.json data.csv");
        Assert.Equal("prediction", await tool.StandardOutput.ReadLineAsync());
        tool.StandardOutput.Close();
        Assert.Equal((0, ""), await Finish(tool));
    }

    [UnixFact]
    public async Task AnOutputThatCannotBeWrittenIsAnError()
    {
        using Process tool = Start($"exec dotnet \"$0\" {Fit} {(OperatingSystem.IsLinux() ? ">/dev/full" : "1<data.csv")}");
        (int code, string error) = await Finish(tool);
        Assert.Equal(2, code);
        Assert.Matches("^error: [^\n]*\n$", error);
    }

    [UnixFact]
    public async Task ATableThatIsPastTheMemoryCapIsRefused()
    {
        scratch.Write("wide.csv", "y,a\n" + string.Concat(Enumerable.Range(0, 30_000).Select(row => $"{row % 7},{(row < 5_000 ? $"{row}" : "")}\n")));
        using Process tool = Start("DOTNET_GCHeapHardLimit=0x8000000 exec dotnet \"$0\" fit wide.csv --target y --categorical a --missing mean");
        (int code, string error) = await Finish(tool);
        Assert.Equal(2, code);
        Assert.Contains("30,000 rows of 5,000 columns need 954 MB of memory, and the limit here is 128 MB", error, StringComparison.Ordinal);
    }

    [UnixFact]
    public async Task ALackOfTemporarySpaceIsCalledThat()
    {
        // Past what a copy may hold in memory.
        scratch.Write("long.csv", "y,a\n" + string.Concat(Enumerable.Repeat("1.2345678,2.3456789\n", 1_000_000)));
        using Process tool = Start("cat long.csv 2>/dev/null | TMPDIR=$PWD/absent dotnet \"$0\" fit - --target y");
        (int code, string error) = await Finish(tool);
        Assert.Equal(2, code);
        Assert.Contains("needs disk space", error, StringComparison.Ordinal);
    }

    [UnixFact]
    public async Task TheSlurmJobTakesTheUsersThreads()
    {
        string job = Path.Combine(AppContext.BaseDirectory, "study.sbatch");
        scratch.Write("slope", $"#!/bin/sh\nexec dotnet '{typeof(Cli.SlopeTool).Assembly.Location}' \"$@\"\n");
        using Process tool = Start($"chmod +x slope; PATH=$PWD:$PATH sh '{job}' {Fit} --threads 2 >/dev/null");
        Assert.Equal(0, (await Finish(tool)).Code);
    }

    [UnixFact]
    public async Task TheSlurmSampleShardsAFitAndMergesIt()
    {
        scratch.Write("slope", $"#!/bin/sh\nexec dotnet '{typeof(Cli.SlopeTool).Assembly.Location}' \"$@\"\n");
        scratch.Write("rows.csv", "y,a,b\n" + string.Concat(Enumerable.Range(0, 30).Select(row => $"{row + (row % 4)},{row},{row % 5}\n")));

        // A stand-in for the scheduler, which runs an array of two and then the merge. The submission itself is inside another array.
        scratch.Write("sbatch", """
            #!/bin/sh
            first=$1
            while [ "${1#--}" != "$1" ]; do shift; done
            if [ "$first" != --parsable ]; then exec sh "$@"; fi
            for task in 1 2; do SLURM_ARRAY_TASK_ID=$task SLURM_ARRAY_TASK_COUNT=2 sh "$@"; done
            """);
        using Process tool = Start($"chmod +x slope sbatch; SLURM_ARRAY_TASK_ID=3 SLURM_ARRAY_TASK_COUNT=9 PATH=$PWD:$PATH sh '{Path.Combine(AppContext.BaseDirectory, "submit.sh")}' 2 study fit rows.csv --target y --top 1 --threads 2 --out model.json >/dev/null");
        (int code, string error) = await Finish(tool);
        Assert.Equal((0, true), (code, File.Exists(scratch.PathOf("model.json"))));
        Assert.Contains("Reused 4 paths", error, StringComparison.Ordinal);
    }

    /// <summary>Writes more than a pipe holds, so it returns only once the tool is reading.</summary>
    private async Task<Process> StartReading()
    {
        Process tool = Start("exec dotnet \"$0\" fit - --target y --out model.json");
        await tool.StandardInput.WriteAsync(File.ReadAllText(scratch.PathOf("data.csv")));
        return tool;
    }

    private static async Task<(int Code, string Error)> Finish(Process tool)
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        using CancellationTokenRegistration giveUp = patience.Token.Register(tool.Kill);
        string error = await tool.StandardError.ReadToEndAsync();
        await tool.WaitForExitAsync();
        return (tool.ExitCode, error);
    }

    /// <summary>Runs a shell command in the scratch folder, with the tool's assembly as $0.</summary>
    private Process Start(string command) =>
        Process.Start(new ProcessStartInfo("sh", ["-c", command, typeof(Cli.SlopeTool).Assembly.Location])
        {
            WorkingDirectory = scratch.Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
}
