namespace Slope.Reports;

/// <summary>Results that belong to a model, for its report. Each that is given adds a section.</summary>
public sealed record FitExtras
{
    /// <summary>The cross-validation that chose the model.</summary>
    public TuneResult? Tuning { get; init; }

    /// <summary>The nested cross-validation of that tuning.</summary>
    public AssessResult? Assessment { get; init; }

    /// <summary>The model's debiased estimates and their intervals.</summary>
    public InferenceResult? Inference { get; init; }

    /// <summary>The signal learned from the same data, which gives the model's FDP and TPP, and its place on its trade-off curve.</summary>
    public SignalResult? Signal { get; init; }

    /// <summary>The selection at a false discovery rate that gave the model.</summary>
    public FdrResult? Fdr { get; init; }

    /// <summary>The tool's own advice on getting the smaller model that tuning found.</summary>
    internal string? HowToFitSmaller { get; init; }
}
