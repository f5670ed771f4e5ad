using MathNet.Numerics.Distributions;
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

    public void Dispose() => folder.Delete(recursive: true);
}
