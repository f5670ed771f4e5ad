using System.Diagnostics;
using Slope.Cli;

namespace Slope.Tests;

public sealed class OutputTests : IDisposable
{
    private const string Rows = "y,a\n1,2\n3,5\n4,9\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void AnOutputThatIsTheInputIsRefusedUnderAnyName()
    {
        string input = scratch.Write("data.csv", Rows);
        List<string> names = [input, Path.Combine(scratch.Folder, ".", "data.csv")];
        if (!OperatingSystem.IsWindows())
        {
            names.Add(File.CreateSymbolicLink(scratch.PathOf("link.json"), "data.csv").FullName);
            names.Add(Path.Combine(Directory.CreateSymbolicLink(scratch.PathOf("folder"), scratch.Folder).FullName, "data.csv"));
            names.Add(scratch.PathOf("hard.json"));
            using var link = Process.Start("ln", [input, names[^1]]);
            link.WaitForExit();
        }

        Assert.All(names, output => Tool.Run("fit", input, "--target", "y", "--out", output).AssertRefused("is also the input"));
        Assert.Equal(Rows, File.ReadAllText(input));
    }

    [Fact]
    public void ACopyOfTheInputMayBeReplaced()
    {
        (string input, string copy) = (scratch.Write("data.csv", Rows), scratch.Write("copy.csv", Rows));
        File.SetLastWriteTimeUtc(input, DateTime.UnixEpoch);
        File.SetLastWriteTimeUtc(copy, DateTime.UnixEpoch);
        Assert.Equal(0, Tool.Run("fit", input, "--target", "y", "--penalty", "lasso", "--lambda", "0.1", "--out", copy).ExitCode);
        Assert.Equal(["a"], SlopeModel.Load(copy).FeatureNames);
    }

    [Fact]
    public void TwoOutputsAtOnePathAreRefused() =>
        Assert.Contains("one file", Assert.Throws<UsageException>(() => OutputPaths.Check([], scratch.PathOf("a"), null, scratch.PathOf("b/../a"))).Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("absent/model.json", "there is no folder")]
    [InlineData("", "it is a folder")]
    public void AnUnwritableOutputIsReportedBeforeTheDataIsRead(string name, string cause)
    {
        Tool.Run("fit", "absent.csv", "--target", "y", "--out", scratch.PathOf(name)).AssertRefused("Cannot write", cause);
        Assert.Empty(Directory.GetFileSystemEntries(scratch.Folder));
    }

    [Fact]
    public void AFailedWriteLeavesTheOldFileAndNoDraft()
    {
        string path = scratch.Write("model.json", "old");
        IOException failure = Assert.Throws<IOException>(() => AtomicFile.Write(path, stream =>
        {
            stream.Write(new byte[100_000]);
            throw new IOException("No space left on device");
        }));
        Assert.Equal($"Cannot write '{path}': No space left on device", failure.Message);
        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFileSystemEntries(scratch.Folder));
    }

    [UnixFact]
    [System.Runtime.Versioning.UnsupportedOSPlatform("windows")]
    public void WritingKeepsALinkAndTheFilesPermissions()
    {
        string path = scratch.Write("model.json", "old");
        File.SetUnixFileMode(path, UnixFileMode.UserRead | UnixFileMode.UserWrite);
        string link = File.CreateSymbolicLink(scratch.PathOf("latest.json"), path).FullName;
        AtomicFile.WriteText(link, "new");
        Assert.Equal(("new", path), (File.ReadAllText(path), new FileInfo(link).LinkTarget));
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(path));
    }
}
