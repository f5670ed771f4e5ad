using Microsoft.FSharp.Collections;
using Slope.Core;
using Slope.Core.Simulation;

namespace Slope;

/// <summary>Debiased coefficients, intervals and p-values for a least-squares model, on independent or correlated columns.</summary>
public static class SlopeInference
{
    internal const double DefaultConfidence = 0.95;

    /// <summary>Estimates for every feature. Each row counts as one independent observation, whatever its weight.
    /// On wide data with correlated columns, this learns the signal at the seed 1.</summary>
    /// <param name="model">A least-squares model that is neither grouped nor relaxed.</param>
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
        return new(ColumnCorrelationModule.measure(job.Settings, Interop.ToControl(1, null, cancellationToken), job.Data).OrThrow());
    }

    internal static InferenceResult Estimate(SlopeModel model, Dataset data, SignalResult? signal, double confidence, int threads, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        ModelForm form = model.Schema.Form;
        CheckPlain(model.Blend.Count > 0, form.HasFactors);
        FitSettings defaults = FitSettings.Default;
        var settings = new FitSettings(
            model.Fit.Family,
            form.Intercept,
            form.Standardize,
            ListModule.OfArray(form.Keep),
            form.NonNegative,
            (form.Grouped ? Enumerable.Range(0, data.Features) : null).ToArrayOption(),
            form.Relaxed,
            defaults.Tolerance,
            defaults.MaxIterations,
            defaults.Method);
        (Control control, Core.Data rows) = (Interop.ToControl(threads, null, cancellationToken), data.WithLevels(data.Value));
        FSharpResult<Inference, SlopeError> estimates = signal is null
            ? InferenceModule.ofFit(settings, control, confidence, rows, model.Fit)
            : InferenceModule.withSignal(signal.Value, settings, control, confidence, rows, model.Fit);
        return new InferenceResult(estimates.OrThrow(), model, data, confidence);
    }

    /// <summary>Throws, before any fit, what the estimates would for a model of this form.</summary>
    internal static void CheckForm(Dataset data, FitOptions options, double confidence)
    {
        var job = new FitJob(data, options);
        CheckPlain(options is TuneOptions { Rule: SelectionRule.Blend }, job.Schema.Form.HasFactors);
        InferenceModule.checkForm(job.Settings, confidence).OrThrow();
    }

    private static void CheckPlain(bool isBlend, bool hasFactors)
    {
        if (isBlend || hasFactors)
        {
            throw new ArgumentException(isBlend ? "Inference is for the fit of one penalty, not for a blend." : "Inference needs every feature penalized alike, so it takes no factors.");
        }
    }
}
