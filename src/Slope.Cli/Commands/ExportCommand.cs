namespace Slope.Cli;

internal sealed class ExportCommand() : SlopeCommand(
    "export",
    "Print a saved model's coefficients for other programs.",
    "They are in the data's own units.")
{
    private readonly Argument<string> modelFile = new("MODEL") { Description = "A model that 'slope fit --out' saved." };
    private readonly Option<ExportFormat?> format = Flags.Choice<ExportFormat>("--to", "The form to print: the weights of the variants (plink), or a table of features and coefficients (csv).");

    public override Argument[] Arguments => [modelFile];

    public override Example[] Examples =>
    [
        new("Write a table of features and coefficients", "export model.json --to csv > coefficients.csv"),
        new("Write weights for 'plink --score weights.txt header'", "export score.json --to plink > weights.txt"),
    ];

    protected override IEnumerable<OptionGroup> Groups => [new(Topic.MostUsed, format)];

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        ExportFormat chosen = parsed.GetValue(format) ?? throw new UsageException("Give --to plink or --to csv.");
        foreach (string warning in ModelExport.Write(SlopeModel.Load(parsed.GetRequiredValue(modelFile)), chosen, terminal.Out))
        {
            terminal.Warn(warning);
        }
    }
}
