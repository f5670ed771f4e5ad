namespace Slope.Cli;

/// <summary>The options that choose a shape. Each command adds its own for the strength, the ratio and the split.</summary>
internal sealed class ShapeFlags
{
    private const double DefaultQ = 0.1;

    private readonly Option<PenaltyKind?> kind = Flags.Choice<PenaltyKind>("--penalty", "The shape of the penalty (default two-level).");
    private readonly Option<double?> q = Flags.Number("--q", "Q", "For bh and gaussian: the rate in the weights (default 0.1).");
    private readonly Option<double[]?> theta = Flags.Numbers("--theta", "T1,T2", "For oscar: weight i of p is T1 + T2(p - i) (default 1,1).");
    private readonly Option<Penalty?> levels = Flags.Parsed<Penalty?>("--levels", "W@N,...,W", "For levels: weights with the count or fraction that each covers, then the rest's: 1@10,0.5@0.2,0.1.", ParseLevels);
    private readonly Option<string?> sequence = Flags.Text("--sequence", "W,...|FILE", "For custom: a non-increasing weight for each coefficient, or a file of them.");

    public OptionGroup Group => new(Topic.OtherShapes, kind, q, theta, levels, sequence);

    /// <summary>The file that the weights come from, if any.</summary>
    public string? SequenceFile(ParseResult parsed) => parsed.GetValue(sequence) is { } text && File.Exists(text) ? text : null;

    /// <summary>The chosen shape at strength 1, or null for two levels, whose own options are refused with any other shape.</summary>
    public Penalty? Read(ParseResult parsed, params Option[] twoLevelOptions)
    {
        PenaltyKind chosen = parsed.GetValue(kind) ?? PenaltyKind.TwoLevel;
        void OnlyFor(Option option, params PenaltyKind[] kinds)
        {
            if (parsed.GetResult(option) is not null && !kinds.Contains(chosen))
            {
                throw new UsageException($"{option.Name} is for --penalty {string.Join(" or ", kinds.Select(Choices.Spell))}, not {Choices.Spell(chosen)}.");
            }
        }

        OnlyFor(q, PenaltyKind.Bh, PenaltyKind.Gaussian);
        OnlyFor(theta, PenaltyKind.Oscar);
        OnlyFor(levels, PenaltyKind.Levels);
        OnlyFor(sequence, PenaltyKind.Custom);
        Array.ForEach(twoLevelOptions, option => OnlyFor(option, PenaltyKind.TwoLevel));
        return chosen switch
        {
            PenaltyKind.Lasso => Penalty.Lasso(1),
            PenaltyKind.Bh => Penalty.Bh(1, parsed.GetValue(q) ?? DefaultQ),
            PenaltyKind.Gaussian => Penalty.Gaussian(1, parsed.GetValue(q) ?? DefaultQ),
            PenaltyKind.Uniform => Penalty.Uniform(1),
            PenaltyKind.Oscar => (Flags.Given(parsed, theta).Any() ? parsed.GetValue(theta) : [1, 1]) is [var first, var second]
                ? Penalty.Oscar(1, first, second)
                : throw new UsageException("--theta takes two numbers, as in --theta 1,0.01."),
            PenaltyKind.Levels => parsed.GetValue(levels) ?? throw new UsageException("--penalty levels needs --levels, as in --levels 1@10,0.5@40,0.2."),
            PenaltyKind.Custom => Penalty.Custom(1, ReadSequence(parsed)),
            _ => null,
        };
    }

    private static Penalty ParseLevels(string text)
    {
        string[][] parts = [.. text.Split(',').Select(part => part.Split('@'))];
        if (parts[..^1].Any(part => part.Length != 2) || parts[^1].Length != 1)
        {
            throw new FormatException("Write WEIGHT@SIZE for each level, and the last weight alone, as in 1@10,0.5@40,0.2.");
        }

        try
        {
            static Split Size(string size) => Flags.ParseNumber(size) is < 1 and var share ? Split.Fraction(share) : Split.Top(Flags.ParseWhole(size, 1));
            return Penalty.Levels(1, parts[..^1].Select(part => (Flags.ParseNumber(part[0]), Size(part[1]))), Flags.ParseNumber(parts[^1][0]));
        }
        catch (ArgumentException failure)
        {
            throw new FormatException(SlopeTool.Describe(failure), failure);
        }
    }

    private double[] ReadSequence(ParseResult parsed)
    {
        string text = parsed.GetValue(sequence) ?? throw new UsageException("--penalty custom needs --sequence, with the weights or a file of them.");
        string? file = SequenceFile(parsed);
        try
        {
            return [.. (file is null ? text : File.ReadAllText(file)).Split([',', ' ', '\t', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries).Select(Flags.ParseNumber)];
        }
        catch (FormatException failure)
        {
            throw new UsageException($"--sequence takes numbers, or a file that exists and holds them: {failure.Message}");
        }
    }
}
