using Slope.Core.Theory;

namespace Slope;

/// <summary>The asymptotic theory: what a penalty will do, what any penalty can do, and which one is best.</summary>
public static class SlopeTheory
{
    /// <summary>Predicts the TPP, FDP and MSE of a penalty whose λ is in the setting's units.</summary>
    /// <exception cref="ArgumentException">The equations have no solution; the message says what to change.</exception>
    public static TheoryPrediction Predict(TheorySetting setting, Penalty penalty)
    {
        ArgumentNullException.ThrowIfNull(penalty);
        return new(PredictionModule.ofPenalty(ValueOf(setting), penalty.Value).OrThrow());
    }

    /// <summary>Predicts from a normalized penalty, whose strength is α. The calibration finds its λ.</summary>
    /// <exception cref="ArgumentException">There is no fixed point, or no positive λ; the message says what to change.</exception>
    public static TheoryPrediction PredictNormalized(TheorySetting setting, Penalty normalized)
    {
        ArgumentNullException.ThrowIfNull(normalized);
        return new(PredictionModule.ofNormalized(ValueOf(setting), normalized.Value).OrThrow());
    }

    /// <summary>The least FDP at each TPP, over all priors and noise levels.</summary>
    /// <param name="epsilon">ε, the share of the coefficients that are not zero.</param>
    /// <param name="delta">δ, the rows per feature.</param>
    /// <param name="tpps">The TPPs, each above 0 and at most 1.</param>
    /// <param name="threads">The most threads to use; 0 means one for each core.</param>
    /// <param name="progress">Receives the finished fraction of the points.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    public static TradeoffCurves Tradeoff(
        double epsilon, double delta, IEnumerable<double> tpps, int threads = 0, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(tpps);
        using var reporter = new ProgressReporter(threads, progress, cancellationToken);
        return new(Core.Theory.Tradeoff.allPriors(reporter.Control, epsilon, delta, [.. tpps]).OrThrow());
    }

    /// <summary>The least FDP at each TPP, for one setting's prior and noise.</summary>
    public static TradeoffCurves Tradeoff(
        TheorySetting setting, IEnumerable<double> tpps, int threads = 0, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(tpps);
        using var reporter = new ProgressReporter(threads, progress, cancellationToken);
        return new(Core.Theory.Tradeoff.fixedPrior(reporter.Control, ValueOf(setting), [.. tpps]).OrThrow());
    }

    /// <summary>The best 2-level penalty for a goal, with the best lasso beside it. On given columns, both are corrected by simulation.</summary>
    /// <exception cref="ArgumentException">The goal is out of reach; the message names the nearest one that is not.</exception>
    public static PenaltyDesign Design(TheorySetting setting, DesignGoal goal, int threads = 0, CancellationToken cancellationToken = default) =>
        Design(setting, goal, new DesignOptions { Threads = threads }, null, cancellationToken);

    /// <inheritdoc cref="Design(TheorySetting, DesignGoal, int, CancellationToken)"/>
    public static PenaltyDesign Design(TheorySetting setting, DesignGoal goal, DesignOptions options, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(setting);
        ArgumentNullException.ThrowIfNull(goal);
        ArgumentNullException.ThrowIfNull(options);
        using var reporter = new ProgressReporter(options.Threads, progress, cancellationToken);
        return setting.Columns is null
            ? new(DesignModule.create(reporter.Control, setting.Value, goal.Value).OrThrow())
            : new(Core.Simulation.CorrectedDesignModule.create(reporter.Control, options.Seed, setting.Value, goal.Value).OrThrow());
    }

    private static Setting ValueOf(TheorySetting setting) => (setting ?? throw new ArgumentNullException(nameof(setting))).Value;
}
