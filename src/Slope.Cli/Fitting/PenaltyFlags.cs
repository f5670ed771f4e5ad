namespace Slope.Cli;

/// <summary>A penalty as far as the command line gives it. An empty list is a number that was left out.</summary>
internal sealed record PenaltyGrid(Penalty? Shape, double[] Lambdas, double[] Ratios, Split[] Splits, double[] Ridges, bool AutoRidge)
{
    /// <summary>The one ridge, or null if it is to be tuned.</summary>
    public double? OnlyRidge => AutoRidge || Ridges.Length > 1 ? null : Ridges.FirstOrDefault();

    /// <summary>The one shape that is given, at strength 1, or null if it is still open. At a ratio of 1 the top does not matter.</summary>
    public Penalty? OnlyShape => Shape ?? (Ratios, Splits) switch
    {
        ([var ratio], [var split]) => Penalty.TwoLevel(1, ratio, split),
        ([1], []) => Penalty.Lasso(1),
        _ => null,
    };

    /// <summary>The one penalty that is given, or null if there is something to tune. At a strength of 0 the shape does not matter.</summary>
    public Penalty? OnlyPenalty =>
        Lambdas is [var lambda] && OnlyRidge is { } ridge ? (OnlyShape?.WithLambda(lambda) ?? (lambda == 0 ? Penalty.Lasso(0) : null))?.WithRidge(ridge) : null;
}

/// <summary>The options of a penalty for fitting.</summary>
internal sealed class PenaltyFlags(string ifLeftOut)
{
    private readonly ShapeFlags shape = new();
    private readonly Option<double[]?> lambda = Flags.Numbers("--lambda", "L,...", $"The strength of the penalty. A two-level penalty weights the largest coefficients by lambda, and the rest by a lower level. {ifLeftOut}");
    private readonly Option<double[]?> ratio = Flags.Numbers("--ratio", "R", "The lower level divided by lambda, from 0 to 1. 1 is the lasso.");
    private readonly Option<int[]?> top = Flags.Wholes("--top", "K", "How many of the largest coefficients are weighted by lambda.", least: 1);
    private readonly Option<double[]?> split = Flags.Numbers("--split", "S", "That number as a fraction of the features, in place of --top.");

    // An empty list stands for "auto".
    private readonly Option<double[]?> ridge = Flags.Parsed<double[]?>(
        "--ridge",
        "G",
        "Add G/2 times the sum of the squared coefficients (default 0), as the elastic net does. In fit, a list is a grid and 'auto' a default one.",
        text => text.Equals("auto", StringComparison.OrdinalIgnoreCase) ? [] : [.. text.Split(',').Select(ParseRidge)]);

    public IEnumerable<OptionGroup> Groups => [new(Topic.Penalty, lambda, ratio, top, split, ridge), shape.Group];

    public string? SequenceFile(ParseResult parsed) => shape.SequenceFile(parsed);

    public PenaltyGrid Read(ParseResult parsed)
    {
        if (Flags.Given(parsed, top, split).Count() == 2)
        {
            throw new UsageException("--top and --split say the same thing. Give one of them.");
        }

        double[] ratios = parsed.GetValue(ratio) ?? [];
        if (ratios.Any(value => value is < 0 or > 1))
        {
            throw new UsageException($"--ratio must be from 0 to 1, but it is {Printing.Number(ratios.First(value => value is < 0 or > 1))}.");
        }

        Split[] splits = [.. (parsed.GetValue(top) ?? []).Select(Split.Top), .. (parsed.GetValue(split) ?? []).Select(Split.Fraction)];
        return new PenaltyGrid(shape.Read(parsed, ratio, top, split), parsed.GetValue(lambda) ?? [], ratios, splits, parsed.GetValue(ridge) ?? [], Flags.Given(parsed, ridge).Any() && parsed.GetValue(ridge) is []);
    }

    private static double ParseRidge(string text) => Flags.ParseNumber(text) is >= 0 and var value ? value : throw new FormatException($"'{text}' is negative.");
}
