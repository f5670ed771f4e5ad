using System.CommandLine;

namespace Slope.Cli;

/// <summary>The options that describe the theory's setting.</summary>
internal sealed class SettingFlags
{
    /// <summary>How far --delta may be from --rows over --features, as when it is typed to a few digits.</summary>
    private const double DeltaAgreement = 1e-3;

    private readonly Option<double?> epsilon = Flags.Number("--epsilon", "E", "The share of the coefficients that are not zero.");
    private readonly Option<double?> delta = Flags.Number("--delta", "D", "Rows per feature, n/p.");
    private readonly Option<int?> rows = Flags.Whole("--rows", "N", "The number of rows. With --features, it stands in for --delta.", least: 1);
    private readonly Option<int?> features = Flags.Whole("--features", "P", "The number of features.", least: 1);
    private readonly Option<double?> sigma = Flags.Number("--sigma", "S", "The standard deviation of the noise.");
    private readonly Option<string?> prior = Flags.Text("--prior", "PRIOR", $"The nonzero coefficients: {PriorText.Forms}.");
    private readonly Option<TheoryUnits?> units = Flags.Choice<TheoryUnits>("--units", "The units of the prior, lambda and MSE: the paper's (default), or those of 'slope fit' on standardized columns, which need --rows.");

    public IEnumerable<Symbol> Symbols => [epsilon, delta, rows, features, sigma, prior, units];

    /// <summary>Whether any option that belongs to a fixed prior is given.</summary>
    public bool HasPrior(ParseResult parsed) => parsed.GetResult(prior) is not null || parsed.GetResult(sigma) is not null;

    /// <summary>The file that the prior comes from, if any.</summary>
    public string? PriorFile(ParseResult parsed) => parsed.GetValue(prior)?.Split(':', 2) is ["sample", var path] ? path : null;

    public double Epsilon(ParseResult parsed) =>
        parsed.GetValue(epsilon) ?? throw new UsageException("Give --epsilon, the share of the coefficients that are not zero.");

    public double Delta(ParseResult parsed) => (parsed.GetValue(delta), parsed.GetValue(rows), parsed.GetValue(features)) switch
    {
        ({ } given, { } n, { } p) when Math.Abs((given * p / n) - 1) > DeltaAgreement =>
            throw new UsageException($"--delta {Display.Number(given)} disagrees with --rows over --features, {Display.Number((double)n / p)}. Leave one out."),
        (_, { } n, { } p) => (double)n / p,
        (_, null, not null) => throw new UsageException("--features needs --rows."),
        ({ } given, _, _) => given,
        _ => throw new UsageException("Give --delta, the rows per feature, or both --rows and --features."),
    };

    public TheorySetting Read(ParseResult parsed, Terminal terminal)
    {
        double share = Epsilon(parsed);
        double ratio = Delta(parsed);
        double noise = parsed.GetValue(sigma) ?? throw new UsageException("Give --sigma, the standard deviation of the noise.");
        Prior signal = PriorText.Parse(parsed.GetValue(prior) ?? throw new UsageException($"Give --prior, such as {PriorText.Forms}."), terminal);
        TheoryUnits scale = parsed.GetValue(units) ?? TheoryUnits.Paper;
        return (parsed.GetValue(rows), parsed.GetValue(features)) switch
        {
            ({ } n, { } p) => TheorySetting.OfSize(share, n, p, noise, signal, scale),
            ({ } n, null) => TheorySetting.OfRows(share, ratio, n, noise, signal, scale),
            _ when scale == TheoryUnits.Fit => throw new UsageException("--units fit needs --rows."),
            _ => new TheorySetting(share, ratio, noise, signal),
        };
    }

    /// <summary>The setting in one line, for the head of a summary.</summary>
    public string Describe(ParseResult parsed, TheorySetting setting)
    {
        string size = setting is { Rows: { } n, Features: { } p } ? $" ({Display.Count(n, "row")}, {Display.Count(p, "feature")})" : "";
        string scale = setting.Units == TheoryUnits.Fit ? "in the units of slope fit" : "on the paper's scale";
        return $"epsilon {Display.Number(setting.Epsilon)}, delta {Display.Number(setting.Delta)}{size}, sigma {Display.Number(setting.Sigma)}, "
            + $"prior {Display.Text(parsed.GetValue(prior) ?? "")}, {scale}";
    }
}
