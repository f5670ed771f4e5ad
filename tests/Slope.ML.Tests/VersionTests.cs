using System.Reflection;
using System.Runtime.Loader;
using System.Text;
using Microsoft.ML;

namespace Slope.ML.Tests;

/// <summary>Each test makes a trainer beside a copy of ML.NET in which one text is changed, as a later version might change it.</summary>
public sealed class VersionTests
{
    private static readonly Assembly MLNet = typeof(MLContext).Assembly;

    private static readonly Version Tested = Version.Parse(MLNet.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0]);

    private static readonly string Range = $"at least {Tested} and below {Tested.Major}.{Tested.Minor + 1}.0";

    [Theory]
    [InlineData(-1, 0)]
    [InlineData(0, 1)]
    [InlineData(1, 0)]
    public void AnotherVersionIsRefusedByName(int majors, int minors)
    {
        var other = new Version(Tested.Major + majors, Tested.Minor + minors, 0);
        string message = Assert.Throws<NotSupportedException>(() => DescribeTrainerWith($"{Tested}+", $"{other}+")).Message;

        Assert.StartsWith($"Microsoft.ML {other} is not supported", message);
        Assert.Contains(Range, message);
    }

    [Fact]
    public void ALaterPatchIsAccepted() =>
        Assert.Contains("seed 7", DescribeTrainerWith($"{Tested}+", $"{new Version(Tested.Major, Tested.Minor, Tested.Build + 1)}+"));

    [Fact]
    public void AMissingInternalMemberIsReportedWithTheVersions()
    {
        string message = Assert.Throws<NotSupportedException>(() => DescribeTrainerWith("\0IInternalCatalog\0", "\0IRenamedCatalogs\0")).Message;

        Assert.StartsWith($"Microsoft.ML {Tested} lacks an internal member", message);
        Assert.Contains(Range, message);
    }

    private static string DescribeTrainer() => new MLContext(seed: 7).Regression.Trainers.Slope().ToString();

    private static string DescribeTrainerWith(string original, string changed)
    {
        string image = File.ReadAllText(MLNet.Location, Encoding.Latin1);
        Assert.Contains(original, image, StringComparison.Ordinal);
        var context = new ChangedMLNet(Encoding.Latin1.GetBytes(image.Replace(original, changed, StringComparison.Ordinal)));
        Type tests = context.LoadFromAssemblyPath(typeof(VersionTests).Assembly.Location).GetType(typeof(VersionTests).FullName!)!;
        return tests.GetMethod(nameof(DescribeTrainer), BindingFlags.NonPublic | BindingFlags.Static)!.CreateDelegate<Func<string>>()();
    }

    /// <summary>Loads the changed assembly, and new copies of those that refer to it.</summary>
    private sealed class ChangedMLNet(byte[] image) : AssemblyLoadContext
    {
        protected override Assembly? Load(AssemblyName name) =>
            name.Name == MLNet.GetName().Name ? LoadFromStream(new MemoryStream(image))
            : name.Name!.Contains(".ML", StringComparison.Ordinal) ? LoadFromAssemblyPath(Path.Combine(AppContext.BaseDirectory, $"{name.Name}.dll"))
            : null;
    }
}
