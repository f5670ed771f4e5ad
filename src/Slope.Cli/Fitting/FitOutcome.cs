namespace Slope.Cli;

/// <summary>All that one run of fit found.</summary>
internal sealed record FitOutcome(SlopeModel Model)
{
    public TuneResult? Tuning { get; init; }

    public FdrResult? Fdr { get; init; }

    public AssessResult? Assessment { get; init; }

    /// <summary>Whether --inference was given. For summary statistics with another study's panel it gives a <see cref="Signal"/> alone.</summary>
    public bool Infers { get; init; }

    public InferenceResult? Inference { get; init; }

    public SignalResult? Signal { get; init; }

    /// <summary>The columns' correlation, which <see cref="Fdr"/> assumes away.</summary>
    public ColumnCorrelation? Correlation { get; init; }
}
