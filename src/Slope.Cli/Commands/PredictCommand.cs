namespace Slope.Cli;

internal sealed class PredictCommand() : SlopeCommand(
    "predict",
    "Predict new rows with a saved model.",
    "Columns are matched by name, and the predictions go to standard output as CSV.")
{
    private readonly Argument<string> modelFile = new("MODEL") { Description = "A model that 'slope fit --out' saved." };
    private readonly DataArgument data = new();
    private readonly Option<MissingPolicy?> missing = Flags.Choice<MissingPolicy>("--missing", "At a missing cell: stop (fail), give its row no prediction (drop), or use the training mean (mean). The default is mean if the fit used it, and otherwise fail. Giving mean also fills in a variant that the file lacks.");
    private readonly Option<string?> offset = Flags.Text("--offset", "COLUMN", "The column of offsets (default: the one that the fit used).");
    private readonly Option<double[]?> times = Flags.Numbers("--times", "T,...", "Also give each row's probability of surviving past these times.");
    private readonly Option<string?> strata = Flags.Text("--strata", "COLUMN", "For --times: the column of strata (default: the one that the fit used).");
    private readonly Option<bool> ids = Flags.Switch("--ids", "Start each row with its sample's name.");
    private readonly Option<bool> noCovariates = Flags.Switch("--no-covariates", "Give the score from the penalized features alone, on the scale of the link, with no intercept or offset.");
    private readonly Option<bool> json = Flags.Json();
    private readonly FormatFlags format = new();

    public override Argument[] Arguments => [modelFile, data.Symbol];

    public override Example[] Examples =>
    [
        new("Predict each row of a file", "predict model.json new.csv > predictions.csv"),
        new("Give the probability of surviving past day 365 and past day 1825", "predict cox.json patients.csv --times 365,1825"),
        new("Compute a polygenic score, beside each sample's name", "predict score.json other.bed --ids --no-covariates --missing mean"),
    ];

    protected override string[] MostUsed => ["--missing", "--ids", "--json"];

    protected override IEnumerable<OptionGroup> Groups =>
    [
        new(Topic.Columns, missing, offset),
        new(Topic.Survival, times, strata),
        .. format.Groups,
        new(Topic.Genetics, noCovariates),
        new(Topic.Output, ids, json),
    ];

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        var model = SlopeModel.Load(parsed.GetRequiredValue(modelFile));
        ReadOptions options = format.Read(parsed) with { Missing = parsed.GetValue(missing), Offset = parsed.GetValue(offset), Strata = parsed.GetValue(strata), NameSamples = parsed.GetValue(ids), WithoutCovariates = parsed.GetValue(noCovariates) };
        if (options.WithoutCovariates && Flags.Given(parsed, offset, times).FirstOrDefault() is { } clash)
        {
            throw new UsageException($"--no-covariates gives only the score of the penalized features, so leave out {clash}.");
        }

        if (options.Offset is not null && !model.HasOffset)
        {
            throw new UsageException("--offset was given, but the model was fitted without an offset.");
        }

        double[] horizons = parsed.GetValue(times) ?? [];
        if (horizons.Length > 0 && model.LastTime is null)
        {
            throw new UsageException($"--times is for a Cox model, and this one is {Choices.Spell(model.Family)}.");
        }

        if (options.Strata is not null && model.Strata.Count == 0)
        {
            throw new UsageException("--strata was given, but the model was fitted without strata.");
        }

        ReadResult rows = data.Load(
            parsed,
            terminal,
            path => DataFile.ReadFor(model, path, options, terminal.Cancellation),
            (stream, name) => DataFile.ReadFor(model, stream, options, name, terminal.Cancellation));
        var predictions = new PredictedRows(model, rows, horizons, options.WithoutCovariates);
        if (horizons.Length > 0 && Predictions.Baselines(model, rows.Dataset).Min(hazard => (double?)hazard.LastTime) is { } last && horizons.Max() > last)
        {
            terminal.Warn($"The fitted rows {(model.Strata.Count > 0 ? "of a stratum " : "")}end at time {Printing.Number(last)}. Beyond it, survival is not known, and is given as it was then.");
        }

        if (parsed.GetValue(json))
        {
            terminal.WriteJson(predictions.WriteJson);
        }
        else
        {
            predictions.WriteCsv(terminal.Out, options.NameSamples);
        }
    }
}
