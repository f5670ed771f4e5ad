namespace Slope.Cli;

/// <summary>The options that describe the theory's setting.</summary>
internal sealed class SettingFlags
{
    /// <summary>How far --delta may be from --rows over --features, as when it is typed to a few digits.</summary>
    private const double DeltaAgreement = 1e-3;

    private readonly Option<double?> epsilon = Flags.Number("--epsilon", "E", "The share of the features that have an effect, in place of --signals.");
    private readonly Option<int?> signals = Flags.Whole("--signals", "K", "The number of features that have an effect.", least: 1);
    private readonly Option<double?> delta = Flags.Number("--delta", "D", "Rows per feature, n/p.");
    private readonly Option<int?> rows = Flags.Whole("--rows", "N", "The number of rows. With --features, it stands in for --delta.", least: 1);
    private readonly Option<int?> features = Flags.Whole("--features", "P", "The number of features.", least: 1);
    private readonly Option<double?> explained = Flags.Number("--explained", "R2", "The share of the response's variance that the signal explains. It sets the prior's scale, and needs no --sigma or --prior.");
    private readonly Option<double?> sigma = Flags.Number("--sigma", "S", "The standard deviation of the noise.");
    private readonly Option<string?> prior = Flags.Text("--prior", "PRIOR", $"The distribution of the effects: {PriorText.Forms}.");
    private readonly Option<TheoryUnits?> units = Flags.Choice<TheoryUnits>("--units", "The units of the prior, lambda and MSE: the paper's (default), or those of 'slope fit' on standardized columns, which need --rows or --columns.");
    private readonly Option<int?> seed = Flags.Seed();
    private readonly ColumnsFlags columns = new();

    public IEnumerable<OptionGroup> Groups =>
    [
        new(Topic.Size, columns.File, rows, features, delta),
        new(Topic.Signal, signals, epsilon, explained, sigma, prior, units),
        new(Topic.Running, seed),
        .. columns.Others,
    ];

    /// <summary>Whether any option that belongs to a fixed prior is given.</summary>
    public bool HasPrior(ParseResult parsed) => Flags.Given(parsed, prior, sigma, explained, columns.File).Any() || Flags.Given(parsed, columns.Others).Any();

    public bool HasSize(ParseResult parsed) => columns.Path(parsed) is not null || Flags.Given(parsed, rows, features).Count() == 2;

    /// <summary>The files that are read, which no output may replace.</summary>
    public string?[] Paths(ParseResult parsed) => [PriorText.FileOf(parsed.GetValue(prior)), .. columns.Paths(parsed)];

    /// <summary>The seed of learning the signal, and of any simulation.</summary>
    public int Seed(ParseResult parsed) => parsed.GetValue(seed) ?? new SignalOptions().Seed;

    public double Epsilon(ParseResult parsed) => Epsilon(parsed, parsed.GetValue(features));

    public double Delta(ParseResult parsed) => (parsed.GetValue(delta), parsed.GetValue(rows), parsed.GetValue(features)) switch
    {
        ({ } given, { } n, { } p) when Math.Abs((given * p / n) - 1) > DeltaAgreement =>
            throw new UsageException($"--delta {Printing.Number(given)} disagrees with --rows over --features, {Printing.Number((double)n / p)}. Leave one out."),
        (_, { } n, { } p) => (double)n / p,
        (_, null, not null) => throw new UsageException("--features needs --rows."),
        ({ } given, _, _) => given,
        _ => throw new UsageException("Give --delta, the rows per feature, or both --rows and --features, or your own --columns."),
    };

    /// <summary>Reads any files, after all that can be checked without them.</summary>
    public TheorySetting Read(ParseResult parsed, Terminal terminal, int threads)
    {
        CheckSize(parsed);
        TheoryUnits scale = parsed.GetValue(units) ?? TheoryUnits.Paper;
        if (columns.Path(parsed) is not null && !Flags.Given(parsed, epsilon, signals, explained, sigma, prior).Any())
        {
            return columns.Learn(parsed, terminal, scale, Seed(parsed), threads);
        }

        CheckSignal(parsed);
        double? share = parsed.GetValue(explained);
        Prior signal = parsed.GetValue(prior) is { } text ? PriorText.Parse(text, terminal) : Prior.Constant(1);
        GivenColumns? given = columns.Path(parsed) is null ? null : columns.Load(parsed, terminal, threads);
        double noise = parsed.GetValue(sigma) ?? TheorySetting.NoiseBeside(share ?? 0, given);
        double sparsity = Epsilon(parsed, given?.Features ?? parsed.GetValue(features));
        TheorySetting setting = (given, parsed.GetValue(rows), parsed.GetValue(features)) switch
        {
            (not null, _, _) => TheorySetting.OfColumns(sparsity, given, noise, signal, scale, columns.Signs(parsed)),
            (_, { } n, { } p) => TheorySetting.OfSize(sparsity, n, p, noise, signal, scale),
            (_, { } n, null) => TheorySetting.OfRows(sparsity, Delta(parsed), n, noise, signal, scale),
            _ when scale == TheoryUnits.Fit => throw new UsageException("--units fit needs --rows."),
            _ => new TheorySetting(sparsity, Delta(parsed), noise, signal),
        };
        return share is { } fraction ? setting.Explaining(fraction) : setting;
    }

    /// <summary>The setting in one line, and any learned signal in another, for the head of a summary.</summary>
    public string Describe(ParseResult parsed, TheorySetting setting)
    {
        string source = columns.Path(parsed) is { } path ? $" of {(path == DataArgument.StandardInput ? "standard input" : Printing.Plain(path))}" : "";
        string size = setting is { Rows: { } n, Features: { } p } ? $" ({Printing.Count(n, "row")}, {Printing.Count(p, "feature")}{source})" : "";
        string scale = setting.Units == TheoryUnits.Fit ? "in the units of slope fit" : "on the paper's scale";
        string signal = (parsed.GetValue(prior), parsed.GetValue(explained)) switch
        {
            (null, null) => $"learned effects with a root mean square of {Printing.Number(Math.Sqrt(setting.Prior.MeanSquare))}",
            (var text, null) => $"prior {Printing.Plain(text)}",
            (var text, var share) => $"{(text is null ? "effects of size" : $"prior {Printing.Plain(text)} scaled to a root mean square of")} {Printing.Number(Math.Sqrt(setting.Prior.MeanSquare))}, "
                + $"which explain {Printing.Number(100 * share)}%",
        };
        string learned = setting.Learned is { } found ? $"\n{Printing.Plain(SignalSummary.Learned(found))}" : "";
        return $"epsilon {Printing.Number(setting.Epsilon)}, delta {Printing.Number(setting.Delta)}{size}, sigma {Printing.Number(setting.Sigma)}, {signal}, {scale}{learned}";
    }

    private double Epsilon(ParseResult parsed, int? count) => (parsed.GetValue(epsilon), parsed.GetValue(signals)) switch
    {
        ({ } share, null) => share,
        (null, not null) when count is null => throw new UsageException("--signals needs --columns, or --rows and --features. Without them, give --epsilon."),
        (null, { } some) when some > count => throw new UsageException($"--signals is {some}, but there are only {Printing.Count(count.Value, "feature")}."),
        (null, { } some) => (double)some / count!.Value,
        _ => throw new UsageException("Give either --epsilon, the share of the coefficients that are not zero, or --signals, their number."),
    };

    private void CheckSize(ParseResult parsed)
    {
        bool hasColumns = columns.Path(parsed) is not null;
        if ((hasColumns ? Flags.Given(parsed, delta, rows, features) : Flags.Given(parsed, columns.Others)).FirstOrDefault() is { } stray)
        {
            throw new UsageException(hasColumns ? $"--columns gives the size, so leave out {stray}." : $"{stray} needs --columns.");
        }
    }

    private void CheckSignal(ParseResult parsed)
    {
        bool hasColumns = columns.Path(parsed) is not null;
        Epsilon(parsed, hasColumns ? int.MaxValue : parsed.GetValue(features));
        if (!hasColumns)
        {
            Delta(parsed);
        }

        string? fault = parsed.GetValue(explained) switch
        {
            <= 0 or >= 1 => "--explained is a share, so it must lie strictly between 0 and 1: 0.4 for 40%.",
            null when parsed.GetValue(sigma) is null => "Give --sigma, the standard deviation of the noise, or --explained, the share of the variance that the signal explains.",
            null when parsed.GetValue(prior) is null => $"Give --prior, such as {PriorText.Forms}, or --explained.",
            _ => null,
        };
        if (fault is not null)
        {
            throw new UsageException(fault);
        }
    }
}
