using Slope.Core;

namespace Slope;

/// <summary>Conversions between the core's F# types and their usual .NET counterparts.</summary>
internal static class Interop
{
    public static T OrThrow<T>(this FSharpResult<T, SlopeError> result) => Results.orFail(result);

    public static FSharpOption<T>? ToOption<T>(this T? value)
        where T : struct => value is { } present ? FSharpOption<T>.Some(present) : null;

    public static FSharpOption<T[]>? ToArrayOption<T>(this IEnumerable<T>? values) =>
        values is null ? null : FSharpOption<T[]>.Some([.. values]);

    public static T? ToNullable<T>(this FSharpOption<T>? option)
        where T : struct => option?.Value;

    /// <summary>For work that reports no progress. Other work takes the control of a <see cref="ProgressReporter"/>.</summary>
    public static Control ToControl(int threads, CancellationToken cancellationToken)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(threads);
        return new Control(threads, cancellationToken, Control.Default.Progress);
    }
}
