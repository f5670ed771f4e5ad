using System.Reflection;

namespace Slope.ML;

/// <summary>
/// The versions of ML.NET whose internals Slope.ML knows. NuGet only warns when an application overrides the package's range, so
/// the range is checked again at run time.
/// </summary>
internal static class MLNetVersion
{
    private static readonly Version Lowest = Bound("MLNetLowest");
    private static readonly Version Limit = Bound("MLNetLimit");

    /// <summary>Every ML.NET has the assembly version 1.0.0.0. The package's version is the informational one, as in 6.0.0+commit.</summary>
    private static readonly string Found = typeof(MLContext).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion.Split('+')[0] ?? "(unknown version)";

    public static void Check()
    {
        if (!Version.TryParse(Found.Split('-')[0], out Version? version) || version < Lowest || version >= Limit)
        {
            throw Mismatch("is not supported");
        }
    }

    /// <summary>Runs code that reaches for ML.NET's internals.</summary>
    public static T UsingInternals<T>(string purpose, Func<T> use)
    {
        try
        {
            return use();
        }
        catch (Exception missing) when (missing is MissingMemberException or TypeLoadException)
        {
            throw Lacks(purpose, missing);
        }
    }

    public static NotSupportedException Lacks(string purpose, Exception? cause = null) => Mismatch($"lacks an internal member that is needed to {purpose}", cause);

    public static NotSupportedException Mismatch(string fault, Exception? cause = null) =>
        new($"Microsoft.ML {Found} {fault}. Slope.ML needs a version of at least {Lowest} and below {Limit}, and was tested with {Lowest}. Reference that version of the package Microsoft.ML.", cause);

    /// <summary>The project file writes the range into both the package and the assembly.</summary>
    private static Version Bound(string key) =>
        Version.Parse(typeof(MLNetVersion).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(entry => entry.Key == key).Value!);
}
