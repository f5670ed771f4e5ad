using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace Slope.Api.Tests;

/// <summary>
/// Each folder of the core is a layer, and may use only the layers before it. F# lets a file use only the files that are compiled
/// before it, so the layers hold as long as the project lists them whole and in order.
/// </summary>
public sealed partial class LayerTests
{
    /// <summary>From the lowest up. The empty name stands for the files beside the project.</summary>
    private static readonly string[] Layers =
        ["", "Numerics", "Penalties", "Inputs", "Families", "Scaling", "Losses", "Problems", "Solvers", "Fitting", "Checkpoints", "CrossValidation", "Theory", "Posterior", "Simulation", "Intervals", "Discovery", "Planning", "Panels"];

    private static readonly string Folder = Path.Combine(Libraries.TestFolder, "..", "..", "src", "Slope.Core.FSharp");

    private static readonly string[] Files =
        [.. XDocument.Load(Path.Combine(Folder, "Slope.Core.FSharp.fsproj")).Descendants("Compile").Select(item => item.Attribute("Include")!.Value)];

    [Fact]
    public void NoLayerIsCompiledBeforeALowerOne() => Assert.Equal(Layers, CompiledLayers(Files));

    /// <summary>To use a higher layer, a file must be moved behind it, or a file of that layer moved ahead.</summary>
    [Fact]
    public void MovingAFileAcrossLayersIsSeen()
    {
        Assert.NotEqual(Layers, CompiledLayers([.. Files[1..], Files[0]]));
        Assert.NotEqual(Layers, CompiledLayers([Files[0], Files[^1], .. Files[1..^1]]));
    }

    /// <summary>A file with a public type is exempt, because that type must keep the namespace in which it was released.</summary>
    [Fact]
    public void InternalFilesAreInTheNamespaceOfTheirFolder() => Assert.DoesNotContain(Files, file => IsMisplaced(file, File.ReadAllText(Path.Combine(Folder, file))));

    [Theory]
    [InlineData("module internal Slope.Core.Solvers.Step", false)]
    [InlineData("module internal Slope.Core.Step", true)]
    [InlineData("module internal Slope.Core.Step\ntype Size = int", true)]
    [InlineData("module internal Slope.Core.Solvers", true)]
    [InlineData("module internal Slope.Core.Losses.Step", true)]
    [InlineData("module Slope.Core.Step", false)]
    [InlineData("namespace Slope.Core.Solvers\ntype internal Step = int", false)]
    [InlineData("namespace Slope.Core\ntype internal Step = int\nmodule private Steps =", true)]
    [InlineData("namespace Slope.Core\ntype internal Step = int\nmodule Steps =", false)]
    public void AFileInAnotherNamespaceIsSeen(string source, bool isMisplaced) => Assert.Equal(isMisplaced, IsMisplaced("Solvers/Step.fs", source));

    private static string LayerOf(string file) => file.Split('/') is [var folder, _, ..] ? folder : "";

    /// <summary>The layer of each run of files. A layer whose files are not together shows twice.</summary>
    private static string[] CompiledLayers(string[] files) =>
        [.. files.Where((file, index) => index == 0 || LayerOf(file) != LayerOf(files[index - 1])).Select(LayerOf)];

    private static bool IsMisplaced(string file, string source)
    {
        string expected = $"Slope.Core.{LayerOf(file)}".TrimEnd('.');
        Match heading = Namespace().Match(source);
        bool isInternal = heading.Value.StartsWith("module internal", StringComparison.Ordinal) || !PublicDeclaration().IsMatch(source);
        return isInternal && !$"{heading.Groups["name"].Value}.".StartsWith($"{expected}.", StringComparison.Ordinal);
    }

    [GeneratedRegex(@"^(type|module|exception) (?!(rec )?(internal|private)\b)", RegexOptions.Multiline)]
    private static partial Regex PublicDeclaration();

    [GeneratedRegex(@"^namespace (rec )?(?<name>[\w.]+)|^module internal (rec )?(?<name>[\w.]+)\.\w+", RegexOptions.Multiline)]
    private static partial Regex Namespace();
}
