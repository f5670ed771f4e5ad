using CoreDescent = Slope.Core.ProximalGradient;

namespace Slope;

/// <summary>A smooth loss: it writes its gradient at a point, and returns its value there.</summary>
public delegate double SmoothLoss(ReadOnlySpan<double> point, Span<double> gradient);

/// <summary>Replaces a point by the proximal operator of step × a penalty.</summary>
public delegate void ProximalOperator(Span<double> point, double step);

/// <summary>
/// Minimizes any smooth loss plus a penalty. A general loss has no duality gap, so this stops on stationarity, and
/// for a loss that is not convex the point may be a local minimum.
/// </summary>
public static class ProximalGradient
{
    /// <summary>Minimizes the loss plus a penalty on all of the point, or on the groups that the options name.</summary>
    public static DescentResult Minimize(SmoothLoss loss, Penalty penalty, ReadOnlySpan<double> start, DescentOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(penalty);
        int[] sizes = [.. options?.GroupSizes ?? Enumerable.Repeat(1, start.Length)];
        return Run(loss, CoreDescent.groupProx(penalty.Value, sizes).OrThrow(), start, options, progress, cancellationToken);
    }

    /// <summary>Minimizes the loss plus any penalty whose proximal operator is known, such as one on singular values.</summary>
    public static DescentResult Minimize(SmoothLoss loss, ProximalOperator prox, ReadOnlySpan<double> start, DescentOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(prox);
        return options?.GroupSizes is null
            ? Run(loss, FuncConvert.FromAction<double, double[]>((step, point) => prox(point, step)), start, options, progress, cancellationToken)
            : throw new ArgumentException("Group sizes go with a Penalty, not with your own proximal operator.", nameof(options));
    }

    private static DescentResult Run(SmoothLoss loss, FSharpFunc<double, FSharpFunc<double[], Unit>> prox, ReadOnlySpan<double> start, DescentOptions? options, IProgress<double>? progress, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(loss);
        options ??= new DescentOptions();
        double Evaluate(double[] point, double[] gradient)
        {
            Array.Clear(gradient);
            return loss(point, gradient);
        }

        var settings = new Core.DescentSettings(options.Tolerance, options.MaxIterations, options.Accelerate);
        using var reporter = new ProgressReporter(1, progress, cancellationToken);
        return new DescentResult(CoreDescent.minimize(settings, reporter.Control, FuncConvert.FromFunc<double[], double[], double>(Evaluate), prox, start.ToArray()).OrThrow());
    }
}

/// <summary>What proximal gradient penalizes, and how long it runs.</summary>
public sealed record DescentOptions
{
    /// <summary>
    /// The sizes of consecutive groups, which the penalty ranks by their Euclidean lengths. Values after the last
    /// group are not penalized. Null penalizes each value by itself.
    /// </summary>
    public IReadOnlyList<int>? GroupSizes { get; init => field = ValueList.OrNull(value); }

    /// <summary>It stops once a step, over its size, is this share of the first one.</summary>
    public double Tolerance { get; init; } = Core.DescentSettings.Default.Tolerance;

    /// <summary>The most steps.</summary>
    public int MaxIterations { get; init; } = Core.DescentSettings.Default.MaxIterations;

    /// <summary>FISTA if true, and ISTA if not.</summary>
    public bool Accelerate { get; init; } = true;
}

/// <summary>Where proximal gradient ended.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class DescentResult
{
    private readonly Core.Descent descent;

    internal DescentResult(Core.Descent descent) => this.descent = descent;

    /// <summary>The last point.</summary>
    public IReadOnlyList<double> Point => descent.Point;

    /// <summary>The smooth loss there, without the penalty.</summary>
    public double Loss => descent.Loss;

    /// <summary>The length of the last step over its size, relative to the first. It is 0 only at a stationary point.</summary>
    public double Stationarity => descent.Stationarity;

    /// <summary>Whether that is within the tolerance.</summary>
    public bool Converged => descent.Converged;

    /// <summary>The steps taken.</summary>
    public int Iterations => descent.Iterations;

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => descent.ToString();
}
