namespace Slope.Cli;

internal sealed class PredictCommand() : SlopeCommand("predict", "What does a saved model say of new rows?", "slope predict model.json new.csv > predictions.csv")
{
    private readonly Argument<string> modelFile = new("MODEL") { Description = "A model that 'slope fit --out' saved." };
    private readonly DataArgument data = new();
    private readonly Option<MissingPolicy?> missing = Flags.Choice<MissingPolicy>("--missing", "At a missing cell: stop, give its row no prediction, or use the training mean (default: mean if the fit did so, else fail). Given as mean, it also fills a variant that the file lacks.");
    private readonly Option<string?> offset = Flags.Text("--offset", "COLUMN", "The column of offsets (default: the one that the fit used).");
    private readonly Option<double[]?> times = Flags.Numbers("--times", "T,...", "For a Cox model: also give each row's probability of surviving past these times.");
    private readonly Option<string?> strata = Flags.Text("--strata", "COLUMN", "For --times: the column of strata (default: the one that the fit used).");
    private readonly Option<bool> ids = Flags.Switch("--ids", "Start each row with its sample's name.");
    private readonly Option<bool> noCovariates = Flags.Switch("--no-covariates", "Give the score from the penalized features alone, on the scale of the link, with no intercept or offset.");
    private readonly Option<bool> json = Flags.Json();
    private readonly FormatFlags format = new();

    protected override IEnumerable<Symbol> Symbols => [modelFile, data.Symbol, ids, noCovariates, missing, offset, times, strata, json, .. format.Symbols];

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
