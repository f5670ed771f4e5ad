using System.Globalization;
using System.Text.Json;

namespace Slope.Tests;

/// <summary>
/// A folder with copies of the generated cohorts, in which commands name files without their path. train.bed has 80 samples at the
/// variants rs1 A/G, rs2 C/T and rs3 G/A, and new.bed has three more.
/// </summary>
internal sealed class Cohorts : IDisposable
{
    private static readonly string[] Extensions = [".bed", ".raw", ".pheno", ".txt", ".csv", ".json"];

    public Cohorts()
    {
        foreach (string folder in new[] { Path.Combine("Files", "Cohorts"), Path.Combine("Files", "Plink"), Path.Combine("Fitting", "Saved") })
        {
            Array.ForEach(Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, folder)), file => File.Copy(file, Scratch.PathOf(Path.GetFileName(file))));
        }
    }

    public Scratch Scratch { get; } = new();

    public static Dictionary<string, double> Terms(Tool fit) => fit.Json.GetProperty("coefficients").EnumerateObject().ToDictionary(term => term.Name, term => term.Value.GetDouble());

    public static double[] Predictions(Tool run) => [.. run.Json.GetProperty("predictions").EnumerateArray().Select(value => value.ValueKind == JsonValueKind.Null ? double.NaN : value.GetDouble())];

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    public static void AssertClose(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance) => Assert.Equal(expected, actual, (left, right) => Math.Abs(left - right) <= tolerance);

    public void Dispose() => Scratch.Dispose();

    public Tool Run(string command) => Tool.Run([.. command.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => Extensions.Contains(Path.GetExtension(word)) ? Scratch.PathOf(word) : word)]);

    /// <summary>A fit with no penalty, saved as model.json.</summary>
    public Tool Fit(string options) => Run($"fit {options} --penalty lasso --lambda 0 --out model.json --json");

    public Tool Predict(string options) => Run($"predict model.json {options} --json");

    public string[][] Fields(string file) => [.. File.ReadLines(Scratch.PathOf(file)).Select(line => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))];

    /// <summary>Writes a line for each sample of train.fam, from its row and its phenotype, after any header.</summary>
    public void WriteSamples(string file, string? header, Func<int, string, string> line) =>
        Scratch.Write(file, string.Concat(Fields("train.fam").Select((fields, row) => line(row, fields[5])).Prepend(header).Where(text => !string.IsNullOrEmpty(text)).Select(text => text + "\n")));

    /// <summary>Writes NAME.bed with the given lines for its .bim, and for each the copies of its first allele, with a dash for no call.</summary>
    public void WriteGenotypes(string name, params (string Line, string Counts)[] variants)
    {
        static byte Pack(char[] four) => (byte)four.Select((count, place) => "2-10".IndexOf(count, StringComparison.Ordinal) << (2 * place)).Sum();
        File.WriteAllBytes(Scratch.PathOf($"{name}.bed"), [0x6C, 0x1B, 0x01, .. variants.SelectMany(variant => variant.Counts.Chunk(4).Select(Pack))]);
        File.WriteAllLines(Scratch.PathOf($"{name}.bim"), variants.Select(variant => variant.Line));
        File.WriteAllLines(Scratch.PathOf($"{name}.fam"), variants[0].Counts.Select((_, row) => $"F{row} S{row} 0 0 1 -9"));
    }
}
