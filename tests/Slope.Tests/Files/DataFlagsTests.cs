using System.Text;

namespace Slope.Tests;

public sealed class DataFlagsTests : IDisposable
{
    private const string Clean = "y,Рост,b\n1.5,1234,7\n2,2345,1\n4,1500,2\n";

    private static readonly string[] Fit = ["--target", "y", "--penalty", "lasso", "--lambda", "0.01", "--json"];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void EveryOverrideReachesTheReader()
    {
        string path = scratch.PathOf("odd.txt");
        const string Odd = "y~b\nn~y~Рост~b~c\n#~1~2~3~4\n5~1,5~1.234~7~\n6~-9~1~1~\n7~2~2.345~1~\n8~4~1.500~2~\n9~7,5~5.079~10~\n";
        File.WriteAllBytes(path, CodePagesEncodingProvider.Instance.GetEncoding(1251)!.GetBytes(Odd));
        Tool run = Tool.Run(
        [
            "fit", path, .. Fit, "--encoding", "cp1251", "--separator", "~", "--decimal", "comma", "--skip", "1", "--header-rows", "2", "--skip-footer", "1",
            "--row-labels", "yes", "--na", "-9", "--missing", "drop", "--ignore", "c", "--format", "table",
        ]);
        Assert.Equal(Tool.Pipe(Clean, ["fit", "-", .. Fit]).Json.ToString(), run.Json.ToString());
        Assert.Contains("note: Left out 1 of 4 rows", run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--encoding", "klingon")]
    [InlineData("--separator", "two")]
    [InlineData("--separator", "7")]
    [InlineData("--missing", "zero")]
    [InlineData("--skip", "-1")]
    public void ABadValueNamesItsOption(string option, string value) => Tool.Pipe(Clean, ["fit", "-", .. Fit, option, value]).AssertRefused(option[2..]);

    [Fact]
    public void WhatIsNotAFileIsRefused()
    {
        Tool.Run(["fit", scratch.PathOf("absent.csv"), .. Fit]).AssertRefused("There is no file", "absent.csv");
        Tool.Run(["fit", scratch.Folder, .. Fit]).AssertRefused("is a folder");
    }

    [Fact]
    public void ACellCannotDriveTheTerminalFromAMessage()
    {
        Tool run = Tool.Pipe("y,a\n1,2\n3,\u001B[2J\n5,6\n", ["fit", "-", .. Fit]);
        run.AssertRefused("line 3, column 2", "\\u001b[2J");
        Assert.DoesNotContain('\u001B', run.Error);
    }
}
