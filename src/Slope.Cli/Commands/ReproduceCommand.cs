using Slope.Reports;

namespace Slope.Cli;

internal sealed class ReproduceCommand() : SlopeCommand(
    "reproduce",
    "Redraw the figures of the paper on 2-level SLOPE.",
    "It draws all eight, and judges each of the paper's claims by the numbers.")
{
    private readonly Option<string?> folder = Flags.Text("--out", "DIR", "The folder for the figures, their CSVs and index.html. A killed run resumes from what it saved there.");
    private readonly Option<bool> quick = Flags.Switch("--quick", "Use coarser grids and smaller simulations, which take about a minute.");
    private readonly Option<Shard?> shard = ShardFlag.Create();
    private readonly Option<int?> seed = Flags.Seed();
    private readonly Option<int?> threads = Flags.Threads();
    private readonly Option<bool> json = Flags.Json();

    public override Example[] Examples =>
    [
        new("Draw them quickly, then open figures/index.html", "reproduce --out figures --quick"),
    ];

    protected override IEnumerable<OptionGroup> Groups =>
    [
        new(Topic.MostUsed, folder, quick),
        new(Topic.Running, seed, threads, shard),
        new(Topic.Output, json),
    ];

    protected override void Run(ParseResult parsed, Terminal terminal)
    {
        string path = parsed.GetValue(folder) ?? throw new UsageException("Give --out, the folder for the figures.");
        var options = new ReproduceOptions { Quick = parsed.GetValue(quick), Threads = parsed.GetValue(threads) ?? 0, Command = CommandText.Of(parsed) };
        options = options with { Seed = parsed.GetValue(seed) ?? options.Seed };
        if (parsed.GetValue(shard) is { } part)
        {
            ShardResult done = terminal.WithProgress("Simulating", progress => PaperFigures.RunShard(path, part, options, progress, terminal.Cancellation));
            ShardFlag.Write(terminal, part, done, "problem", parsed.GetValue(json));
            return;
        }

        Reproduction result = terminal.WithProgress("Reproducing", progress => PaperFigures.Reproduce(path, options, progress, terminal.Cancellation));
        Notify(terminal, result, path);
        if (parsed.GetValue(json))
        {
            terminal.WriteJson(writer => WriteJson(writer, result));
        }
        else
        {
            WriteText(terminal.Out, result);
        }
    }

    private static void Notify(Terminal terminal, Reproduction result, string path)
    {
        if (result.ReusedCells > 0)
        {
            terminal.Note($"Reused {Printing.Count(result.ReusedCells, "saved problem")} of figure 8.");
        }

        if (result.UnconvergedFits > 0)
        {
            terminal.Warn($"In figure 8, {Printing.Count(result.UnconvergedFits, "chosen fit")} did not converge.");
        }

        terminal.Note($"The figures and their claims are in '{Path.Combine(path, "index.html")}'.");
    }

    private static void WriteText(TextWriter output, Reproduction result)
    {
        foreach (PaperFigure figure in result.Figures)
        {
            output.WriteLine($"{figure.Chart.Title}\n{string.Concat(figure.Claims.Select(claim => $"  {claim}\n"))}");
        }

        output.WriteLine(result.Summary);
    }

    private static void WriteJson(Utf8JsonWriter json, Reproduction result) =>
        json.WriteObjects("claims", result.Figures.SelectMany(figure => figure.Claims.Select(claim => (Figure: figure.Number, Claim: claim))), judged =>
        {
            json.WriteNumber("figure", judged.Figure);
            json.WriteString("claim", judged.Claim.Text);
            json.WriteString("verdict", Choices.Spell(judged.Claim.Verdict));
            json.WriteString("evidence", judged.Claim.Evidence);
        });
}
