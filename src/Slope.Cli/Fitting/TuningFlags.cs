namespace Slope.Cli;

/// <summary>The options of cross-validation.</summary>
internal sealed class TuningFlags(Option foldColumn)
{
    private readonly Option<int?> folds = Flags.Whole("--folds", "K", "The number of folds (default 5).", least: 2);
    private readonly Option<SelectionRule?> rule = Flags.Choice<SelectionRule>("--rule", "Which model to keep: the one with the best held-out score (min, the default), the smallest within one standard error of it (one-se), or an average of several, for prediction (blend).");
    private readonly Option<Metric?> metric = Flags.Choice<Metric>("--metric", "The held-out score (default: mse for gaussian, and otherwise deviance).");
    private readonly Option<int?> seed = Flags.Seed();

    public IEnumerable<OptionGroup> Groups => [new(Topic.Tuning, folds, foldColumn, rule, metric), new(Topic.Running, seed)];

    /// <summary>The options that were given, and mean nothing without cross-validation.</summary>
    public IEnumerable<string> Given(ParseResult parsed) => Flags.Given(parsed, folds, foldColumn, rule, metric);

    public bool Blends(ParseResult parsed) => parsed.GetValue(rule) == SelectionRule.Blend;

    public TuneOptions Read(ParseResult parsed, FitOptions form, PenaltyGrid grid)
    {
        if (Flags.Given(parsed, folds, foldColumn).Count() == 2)
        {
            throw new UsageException("--fold-column sets the folds, so leave out --folds.");
        }

        var defaults = new TuneOptions(form);
        return defaults with
        {
            Shape = grid.Shape,
            Lambdas = grid.Lambdas,
            Ratios = grid.Ratios,
            Splits = grid.Splits,
            Ridges = grid.Ridges,
            AutoRidge = grid.AutoRidge,
            Folds = parsed.GetValue(folds) ?? defaults.Folds,
            Rule = parsed.GetValue(rule) ?? defaults.Rule,
            Metric = parsed.GetValue(metric),
            Seed = parsed.GetValue(seed) ?? defaults.Seed,
        };
    }
}
