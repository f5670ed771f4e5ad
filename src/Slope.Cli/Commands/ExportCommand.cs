namespace Slope.Cli;

internal sealed class ExportCommand() : SlopeCommand("export", "How do I use a model elsewhere? Prints its coefficients for PLINK or as a table.", "slope export model.json --to plink > weights.txt")
{
    private readonly Argument<string> modelFile = new("MODEL") { Description = "A model that 'slope fit --out' saved." };
    private readonly Option<ExportFormat?> format = Flags.Choice<ExportFormat>("--to", "The variants' weights, for 'plink --score FILE header', or a table of all features and coefficients.");

    protected override IEnumerable<Symbol> Symbols => [modelFile, format];

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        ExportFormat chosen = parsed.GetValue(format) ?? throw new UsageException("Give --to plink or --to csv.");
        foreach (string warning in ModelExport.Write(SlopeModel.Load(parsed.GetRequiredValue(modelFile)), chosen, terminal.Out))
        {
            terminal.Warn(warning);
        }
    }
}
