using Slope.Core.Simulation;

namespace Slope;

/// <summary>When AMP stops.</summary>
public sealed record AmpOptions
{
    /// <summary>The duality gap to reach, relative to the objective.</summary>
    public double Tolerance { get; init; } = AmpSettings.Default.Tolerance;

    /// <summary>The most iterations. A run that reaches it has <see cref="AmpResult.Converged"/> false.</summary>
    public int MaxIterations { get; init; } = AmpSettings.Default.MaxIterations;
}

/// <summary>Where AMP ended.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class AmpResult
{
    private readonly Core.Simulation.AmpResult value;

    internal AmpResult(Core.Simulation.AmpResult value) => this.value = value;

    /// <summary>The last iterate, in the data's units.</summary>
    public IReadOnlyList<double> Coefficients => Array.AsReadOnly(value.Coefficients);

    /// <summary>τ = ‖z‖/√n at the start, and after each iteration.</summary>
    public IReadOnlyList<double> Taus => Array.AsReadOnly(value.Taus);

    /// <summary>The calibrated penalty: a fit with it, with no intercept and no standardizing, has these coefficients.</summary>
    public Penalty Penalty => new(value.Penalty);

    /// <summary>The duality gap of that fit's problem at the last iterate, relative to the objective.</summary>
    public double RelativeGap => value.RelativeGap;

    /// <summary>Whether the gap is within the tolerance.</summary>
    public bool Converged => value.Converged;

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => value.ToString();
}

/// <summary>Approximate message passing: a solver for matrices of independent entries with mean 0 and one variance.</summary>
public static class SlopeAmp
{
    /// <summary>Runs AMP from β = 0 with a normalized penalty, whose strength is α. The entries of X may have any one scale.</summary>
    /// <exception cref="ArgumentException">The iterates diverge, as they do on correlated columns.</exception>
    public static AmpResult Run(Dataset data, Penalty normalized, AmpOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(normalized);
        options ??= new AmpOptions();
        var job = new FitJob(data, new FitOptions { Family = Family.Gaussian });
        var settings = new AmpSettings(options.Tolerance, options.MaxIterations);
        using var reporter = new ProgressReporter(1, progress, cancellationToken);
        return new(Amp.run(settings, reporter.Control, normalized.Value, job.Data).OrThrow());
    }

    /// <summary>The τ that the state evolution gives at the start and after each iteration, which <see cref="AmpResult.Taus"/> tracks.</summary>
    public static double[] PredictTaus(TheorySetting setting, Penalty normalized, int iterations)
    {
        ArgumentNullException.ThrowIfNull(setting);
        ArgumentNullException.ThrowIfNull(normalized);
        return Amp.predictedTaus(iterations, setting.Value, normalized.Value).OrThrow();
    }
}
