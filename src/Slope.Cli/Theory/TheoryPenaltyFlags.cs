namespace Slope.Cli;

/// <summary>The options that give the theory one penalty, by its strength or its normalized strength.</summary>
internal sealed class TheoryPenaltyFlags
{
    private readonly ShapeFlags shape = new();
    private readonly Option<double?> lambda = Flags.Number("--lambda", "L", "The strength of the penalty. A two-level penalty weights the largest coefficients by lambda, and the rest by a lower level.");
    private readonly Option<double?> alpha = Flags.Number("--alpha", "A", "The strength in units of the effective noise (the paper's alpha), in place of --lambda.");
    private readonly Option<double?> ratio = Flags.Number("--ratio", "R", "The lower level divided by lambda, from 0 to 1. 1 is the lasso.");
    private readonly Option<double?> split = Flags.Number("--split", "S", "The fraction of the coefficients that are weighted by lambda.");
    private readonly Option<int?> top = Flags.Whole("--top", "K", "How many coefficients are weighted by lambda, in place of --split. It needs --rows and --features.", least: 1);

    public IEnumerable<OptionGroup> Groups => [new(Topic.Penalty, lambda, alpha, ratio, split, top), shape.Group];

    public string? SequenceFile(ParseResult parsed) => shape.SequenceFile(parsed);

    /// <summary>The prediction for the given penalty. Its <see cref="TheoryPrediction.Penalty"/> has λ even if α was given.</summary>
    public TheoryPrediction Predict(ParseResult parsed, TheorySetting setting)
    {
        Penalty form = shape.Read(parsed, ratio, split, top) ?? TwoLevels(parsed, setting);
        return (parsed.GetValue(lambda), parsed.GetValue(alpha)) switch
        {
            ({ } strength, null) => SlopeTheory.Predict(setting, form.WithLambda(strength)),
            (null, >= 0 and { } normalized) => SlopeTheory.PredictNormalized(setting, form.WithLambda(normalized)),
            (null, not null) => throw new UsageException("--alpha must not be negative."),
            _ => throw new UsageException("Give the strength with either --lambda or --alpha. 'slope design' finds the best one for a goal."),
        };
    }

    private Penalty TwoLevels(ParseResult parsed, TheorySetting setting)
    {
        double lower = parsed.GetValue(ratio) ?? throw new UsageException("Two levels need --ratio and --split. For the lasso, give --penalty lasso.");
        if (lower is < 0 or > 1)
        {
            throw new UsageException($"--ratio must be from 0 to 1, but it is {Printing.Number(lower)}.");
        }

        return (parsed.GetValue(split), parsed.GetValue(top)) switch
        {
            ({ } share, null) => Penalty.TwoLevel(1, lower, Split.Fraction(share)),
            (null, not null) when setting.Features is null => throw new UsageException("--top needs --rows and --features. Without them, give --split."),
            (null, { } count) => Penalty.TwoLevel(1, lower, Split.Top(count)),
            (null, null) when lower == 1 => Penalty.Lasso(1),
            _ => throw new UsageException("Two levels need either --split or --top."),
        };
    }
}
