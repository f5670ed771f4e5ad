namespace Slope.Cli;

/// <summary>All that one run of fit found.</summary>
internal sealed record FitOutcome(SlopeModel Model)
{
    public TuneResult? Tuning { get; init; }

    public FdrResult? Fdr { get; init; }

    public AssessResult? Assessment { get; init; }

    public InferenceResult? Inference { get; init; }

    /// <summary>The columns' correlation, if the selection or the estimates assume that there is none.</summary>
    public ColumnCorrelation? Correlation { get; init; }
}
