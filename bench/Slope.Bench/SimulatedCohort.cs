using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Slope.Bench;

/// <summary>A PLINK file of linked genotypes in a temporary folder. Its trait has normal effects that explain half of its variance.</summary>
internal sealed class SimulatedCohort : IDisposable
{
    /// <summary>The variants of one block share an allele frequency, and are independent of all other blocks.</summary>
    private const int BlockLength = 20;

    /// <summary>Within a block, a haplotype keeps its last allele with this chance, which is the neighbours' correlation.</summary>
    private const double Linkage = 0.9;

    /// <summary>PLINK's codes for 0, 1 and 2 copies.</summary>
    private static readonly int[] Codes = [3, 2, 0];

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public SimulatedCohort(int rows, int variants, int causal)
    {
        var random = new Random(1);
        HashSet<int> causes = [.. Enumerable.Range(0, variants).OrderBy(_ => random.Next()).Take(causal)];
        double[] trait = [.. Enumerable.Range(0, rows).Select(_ => Normal.Sample(random, 0, 1))];
        int[] alleles = new int[2 * rows];
        double frequency = 0;
        using (FileStream bed = File.Create(Bed))
        {
            bed.Write([0x6C, 0x1B, 0x01]);
            for (int variant = 0; variant < variants; variant++)
            {
                bool startsBlock = variant % BlockLength == 0;
                frequency = startsBlock ? 0.05 + (0.45 * random.NextDouble()) : frequency;
                double effect = causes.Contains(variant) ? Normal.Sample(random, 0, 1) / Math.Sqrt(causal * 2 * frequency * (1 - frequency)) : 0;
                byte[] calls = new byte[(rows + 3) / 4];
                for (int copy = 0; copy < alleles.Length; copy++)
                {
                    alleles[copy] = !startsBlock && random.NextDouble() < Linkage ? alleles[copy] : random.NextDouble() < frequency ? 1 : 0;
                }

                for (int row = 0; row < rows; row++)
                {
                    int count = alleles[2 * row] + alleles[(2 * row) + 1];
                    calls[row / 4] |= (byte)(Codes[count] << (2 * (row % 4)));
                    trait[row] += effect * count;
                }

                bed.Write(calls);
            }
        }

        File.WriteAllLines(Path.ChangeExtension(Bed, "bim"), Enumerable.Range(1, variants).Select(variant => $"1 v{variant} 0 {variant} A G"));
        File.WriteAllLines(Path.ChangeExtension(Bed, "fam"), trait.Select((value, row) => Invariant($"f{row} s{row} 0 0 0 {value:F5}")));
    }

    public string Bed => Path.Combine(folder.FullName, "cohort.bed");

    /// <summary>Writes the first rows as a panel, which must be a multiple of four, and the statistics of the others. Returns their paths.</summary>
    public (string Statistics, string Panel) Summarize(int panelRows)
    {
        (string statistics, string panel) = (Path.Combine(folder.FullName, "statistics.txt"), Path.Combine(folder.FullName, "panel.bed"));
        Dataset data = Data.DataFile.Read(Bed).Dataset;
        double[] trait = [.. data.Response!.Skip(panelRows)];
        string Line(int variant) => Correlation.Pearson(data.Column(variant)[panelRows..], trait) is var r
            ? Invariant($"{data.FeatureNames[variant]} A G {r * Math.Sqrt((trait.Length - 2) / (1 - (r * r))):G6} {trait.Length}")
            : "";
        File.WriteAllLines(statistics, Enumerable.Range(0, data.Features).Select(Line).Prepend("ID A1 A2 Z N"));
        byte[] all = File.ReadAllBytes(Bed);
        File.WriteAllBytes(panel, [.. all[..3], .. all.Skip(3).Chunk((data.Rows + 3) / 4).SelectMany(calls => calls[..(panelRows / 4)])]);
        File.Copy(Path.ChangeExtension(Bed, "bim"), Path.ChangeExtension(panel, "bim"));
        File.WriteAllLines(Path.ChangeExtension(panel, "fam"), File.ReadLines(Path.ChangeExtension(Bed, "fam")).Take(panelRows));
        return (statistics, panel);
    }

    public void Dispose() => folder.Delete(recursive: true);
}
