using Microsoft.FSharp.Collections;
using Slope.Core;
using Slope.Core.Simulation;

namespace Slope;

/// <summary>Intervals and p-values: debiased coefficients for least squares, and odds, rate or hazard ratios for two classes, counts and Cox.</summary>
public static class SlopeInference
{
    internal const double DefaultConfidence = 0.95;

    /// <summary>Estimates for every feature. In least squares each row is one independent observation, whatever its weight; for ratios,
    /// whole weights are copies. On wide data this may learn the signal, at the seed 1.</summary>
    /// <param name="model">A model of one response. For least squares it must be one plain fit, with no ridge, groups or relaxing.</param>
    /// <param name="data">The data that the model was fitted to.</param>
    /// <param name="confidence">The level of the intervals.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ArgumentException">The model has no such estimates, or was fitted to other data.</exception>
    public static InferenceResult Estimate(SlopeModel model, Dataset data, double confidence = DefaultConfidence, CancellationToken cancellationToken = default) =>
        Estimate(model, data, null, confidence, threads: 0, cancellationToken);

    /// <summary>The same, with a signal that was already learned from these data.</summary>
    /// <exception cref="ArgumentException">The model has no such estimates, or it or the signal belongs to other data.</exception>
    public static InferenceResult EstimateWith(SignalResult signal, SlopeModel model, Dataset data, double confidence = DefaultConfidence, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(signal);
        signal.CheckMatches(model);
        return Estimate(model, data, signal, confidence, threads: 0, cancellationToken);
    }

    /// <summary>How correlated the columns are, as a fit with these options sees them: with no intercept, they are not centred.</summary>
    public static ColumnCorrelation MeasureCorrelation(Dataset data, FitOptions? options = null, CancellationToken cancellationToken = default)
    {
        var job = new FitJob(data, options ?? new FitOptions());
        return new(ColumnCorrelationModule.measure(job.Settings, Interop.ToControl(1, cancellationToken), job.Data).OrThrow());
    }

    internal static InferenceResult Estimate(SlopeModel model, Dataset data, SignalResult? signal, double confidence, int threads, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        ModelForm form = model.Schema.Form;
        CheckPlain(model.Family, model.Blend.Count > 0, form.HasFactors);
        if (data.Features != model.FeatureNames.Count)
        {
            throw new ArgumentException($"The model has {model.FeatureNames.Count} features, but the data have {data.Features}.", nameof(data));
        }

        var job = new FitJob(data, new FitOptions
        {
            Family = model.Family,
            Power = model.Power,
            Dispersion = model.Dispersion,
            Ties = model.Ties,
            PositiveClass = model.PositiveClass,
            Intercept = form.Intercept,
            Standardize = form.Standardize,
            Keep = [.. form.Keep.Select(feature => data.Names[feature])],
            NonNegative = form.NonNegative,
            Groups = form.Grouped ? new Dictionary<string, string>() : null,
            Relax = form.Relaxed,
        });
        Control control = Interop.ToControl(threads, cancellationToken);
        (Inference estimates, FSharpList<string> warnings) = InferenceModule.withWarnings(OptionModule.OfObj(signal?.Value!), job.Settings, control, confidence, job.Data, model.Fit).OrThrow();
        return new InferenceResult(estimates, [.. warnings], model, data, confidence);
    }

    /// <summary>Throws, before any fit, what the estimates would for a model of this form.</summary>
    internal static void CheckForm(Dataset data, FitOptions options, double confidence)
    {
        var job = new FitJob(data, options);
        CheckPlain(FamilyChoice.Of(job.Settings.Family).Family, options is TuneOptions { Rule: SelectionRule.Blend }, job.Schema.Form.HasFactors);
        InferenceModule.checkForm(job.Settings, confidence, job.Data).OrThrow();
    }

    private static void CheckPlain(Family family, bool isBlend, bool hasFactors)
    {
        if (family == Family.Gaussian && (isBlend || hasFactors))
        {
            throw new ArgumentException(isBlend ? "Inference is for the fit of one penalty, not for a blend." : "Inference needs every feature penalized alike, so it takes no factors.");
        }
    }
}
