namespace Slope.Cli;

/// <summary>The options that give a model its form, which fit and path share.</summary>
internal sealed class ModelFlags
{
    private readonly Option<Family?> family = Flags.Choice<Family>("--family", "The kind of response (default: gaussian for numbers, classes for text, and cox with --event).");
    private readonly Option<double?> power = Flags.NumberOrAuto("--power", "P", "For tweedie: the variance grows as the mean to this power, between 1 and 2 (default 1.5). 'auto' estimates it.");
    private readonly Option<double?> dispersion = Flags.NumberOrAuto("--dispersion", "T", "For negative-binomial: the variance is mean + mean^2/T (default 'auto', which estimates it).");
    private readonly Option<Ties?> ties = Flags.Choice<Ties>("--ties", "How events at the same time count (default efron).");
    private readonly Option<string?> positive = Flags.Text("--positive", "CLASS", "For binomial: the class whose probability is modelled (default: the last in sorted order).");
    private readonly Option<bool> noIntercept = Flags.Switch("--no-intercept", "Fit no intercept.");
    private readonly Option<bool> noStandardize = Flags.Switch("--no-standardize", "Penalize the coefficients in the data's own units.");
    private readonly Option<string[]?> keep = Flags.Names("--keep", "Columns that always stay in the model, unpenalized.");
    private readonly Option<string?> factors = Flags.Text("--factors", "FILE", "A table of features and their penalty factors, which are 1 if left out. A factor of 0 is --keep.");
    private readonly Option<bool> nonNegative = Flags.Switch("--non-negative", "Allow no penalized coefficient below 0.");
    private readonly Option<string?> groups = Flags.Text("--groups", "FILE", "A table of features and their groups. A group is selected or dropped as a whole.");
    private readonly Option<bool> relax = Flags.Switch("--relax", "Refit without the penalty, keeping the selected signs and shared magnitudes.");
    private readonly Option<double?> tolerance = Flags.Number("--tolerance", "GAP", "The relative duality gap to reach (default 1e-6).");
    private readonly Option<int?> maxIterations = Flags.Whole("--max-iterations", "N", "The most iterations for one value of lambda (default 100000).", least: 1);
    private readonly Option<SolverMethod?> solver = Flags.Choice<SolverMethod>("--solver", "The algorithm (default automatic). The others are slower, and serve for comparison.");
    private readonly Option<int?> threads = Flags.Threads();

    public IEnumerable<OptionGroup> Groups =>
    [
        new(Topic.Response, family, positive, power, dispersion),
        new(Topic.Model, keep, factors, groups, nonNegative, relax, noIntercept, noStandardize),
        new(Topic.Survival, ties),
        new(Topic.Solver, tolerance, maxIterations, solver),
        new(Topic.Running, threads),
    ];

    /// <summary>The files that are read, which no output may replace.</summary>
    public string?[] Paths(ParseResult parsed) => [parsed.GetValue(groups), parsed.GetValue(factors)];

    public FitOptions Read(ParseResult parsed)
    {
        if (parsed.GetValue(dispersion) is double.NaN && parsed.GetValue(family) != Family.NegativeBinomial)
        {
            throw new UsageException("A dispersion is for the negative-binomial family, so --dispersion auto needs --family negative-binomial.");
        }

        double? Given(Option<double?> option) => parsed.GetValue(option) is { } value and not double.NaN ? value : null;
        var defaults = new FitOptions();
        return defaults with
        {
            Family = parsed.GetValue(family),
            Power = Given(power),
            AutoPower = parsed.GetValue(power) is double.NaN,
            Dispersion = Given(dispersion),
            Ties = parsed.GetValue(ties),
            PositiveClass = parsed.GetValue(positive),
            Intercept = !parsed.GetValue(noIntercept),
            Standardize = !parsed.GetValue(noStandardize),
            Keep = parsed.GetValue(keep) ?? [],
            NonNegative = parsed.GetValue(nonNegative),
            Factors = parsed.GetValue(factors) is { } table ? DataFile.ReadFactors(table) : null,
            Groups = parsed.GetValue(groups) is { } file ? DataFile.ReadGroups(file) : null,
            Relax = parsed.GetValue(relax),
            Tolerance = parsed.GetValue(tolerance) ?? defaults.Tolerance,
            MaxIterations = parsed.GetValue(maxIterations) ?? defaults.MaxIterations,
            Solver = parsed.GetValue(solver) ?? defaults.Solver,
            Threads = parsed.GetValue(threads) ?? defaults.Threads,
        };
    }
}
