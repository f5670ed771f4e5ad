using Microsoft.FSharp.Collections;
using Slope.Core;
using Slope.Core.Simulation;

namespace Slope;

/// <summary>Debiased coefficients, intervals and p-values from one least-squares fit. They assume independent columns.</summary>
public static class SlopeInference
{
    internal const double DefaultConfidence = 0.95;

    /// <summary>Estimates for every feature. Each row counts as one independent observation, whatever its weight.</summary>
    /// <param name="model">A least-squares model that is neither grouped nor relaxed.</param>
    /// <param name="data">The data that the model was fitted to.</param>
    /// <param name="confidence">The level of the intervals.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ArgumentException">The model has no such estimates, or was fitted to other data.</exception>
    public static InferenceResult Estimate(SlopeModel model, Dataset data, double confidence = DefaultConfidence, CancellationToken cancellationToken = default)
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
        Control control = Interop.ToControl(1, null, cancellationToken);
        return new InferenceResult(InferenceModule.ofFit(settings, control, confidence, data.WithLevels(data.Value), model.Fit).OrThrow(), model, data, confidence);
    }

    /// <summary>How correlated the columns are, as a fit with these options sees them: with no intercept, they are not centred.</summary>
    public static ColumnCorrelation MeasureCorrelation(Dataset data, FitOptions? options = null, CancellationToken cancellationToken = default)
    {
        var job = new FitJob(data, options ?? new FitOptions());
        return new(ColumnCorrelationModule.measure(job.Settings, Interop.ToControl(1, null, cancellationToken), job.Data).OrThrow());
    }

    /// <summary>Throws, before any fit, what <see cref="Estimate"/> would for a model of this form.</summary>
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
