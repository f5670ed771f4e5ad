using System.Text;

namespace Slope.Data;

/// <summary>
/// PLINK 1 genotypes: NAME.bed, with NAME.bim and NAME.fam beside it. The .fam file is read as a table, like the first columns
/// of a .raw file, and the genotypes join its features without being unpacked.
/// </summary>
internal sealed class BedFile
{
    public const string Response = "PHENOTYPE";

    /// <summary>Over this many variants, no real sample has two copies of the counted allele at every one.</summary>
    private const int ConvincingVariants = 50;

    private readonly Reading reading;
    private readonly FileStream file;
    private readonly string[][] family;
    private readonly int bytesPerVariant;

    public BedFile(Reading reading, string path)
    {
        this.reading = reading;
        file = (FileStream)FileContents.Open(reading, path);
        CheckMagic(FileContents.Head(file, Magic.Length));
        (string bim, FamilyPath) = (Beside(path, "bim"), Beside(path, "fam"));
        Variants = new Variants(reading, bim);
        family = [.. PlinkLines.Read(reading, FamilyPath, "family, individual, father, mother, sex and phenotype")];
        bytesPerVariant = MappedGenotypes.BytesFor(family.Length);
        CheckLength(bim);
        CheckPadding();
    }

    public Variants Variants { get; }

    public string FamilyPath { get; }

    public string[] Samples => Array.ConvertAll(family, fields => fields[1]);

    private static ReadOnlySpan<byte> Magic => [0x6C, 0x1B, 0x01];

    /// <summary>A .bed file that lacks both PLINK's mark and its companions may be a table, such as one of genomic intervals.</summary>
    public static bool Recognizes(Reading reading, string path) =>
        path.EndsWith(".bed", StringComparison.OrdinalIgnoreCase) && File.Exists(path)
        && (File.Exists(Beside(path, "bim")) || File.Exists(Beside(path, "fam")) || (FileContents.Open(reading, path) is { CanSeek: true } bytes && FileContents.Head(bytes, 2).SequenceEqual(Magic[..2])));

    /// <summary>A file, and those that are read with it.</summary>
    public static string?[] WithCompanions(string? path) =>
        path?.EndsWith(".bed", StringComparison.OrdinalIgnoreCase) == true ? [path, Beside(path, "bim"), Beside(path, "fam")] : [path];

    /// <summary>The .fam file under a header.</summary>
    public Stream FamilyTable()
    {
        IEnumerable<string> lines = family.Select(fields => string.Join('\t', fields.Select(field => field.Contains('"') ? $"\"{field.Replace("\"", "\"\"")}\"" : field)));
        return new MemoryStream(Encoding.UTF8.GetBytes(string.Join('\n', lines.Prepend($"FID\tIID\tPAT\tMAT\tSEX\t{Response}")) + "\n"));
    }

    /// <summary>
    /// Some variants of the samples that are not dropped, counting the other allele where that is asked for. Anything less than the
    /// whole file is first copied, still packed, to a temporary one.
    /// </summary>
    public MappedGenotypes Map(IReadOnlyList<(int Index, bool IsSwapped)> chosen, IReadOnlyList<int> dropped)
    {
        if (dropped.Count == 0 && chosen.Count == Variants.All.Count && chosen.Index().All(variant => variant.Item == (variant.Index, false)))
        {
            return new MappedGenotypes(file, Magic.Length, family.Length, chosen.Count);
        }

        int[] kept = [.. Enumerable.Range(0, family.Length).Except(dropped)];
        (byte[] calls, byte[] packed) = (new byte[bytesPerVariant], new byte[MappedGenotypes.BytesFor(kept.Length)]);
        FileStream copy = TemporaryFile.Create(reading);
        foreach ((int index, bool isSwapped) in chosen)
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            ReadAt(calls, (long)index * bytesPerVariant);
            Repack(calls, kept, isSwapped, packed);
            TemporaryFile.Write(reading, copy, packed);
        }

        return new MappedGenotypes(copy, 0, kept.Length, chosen.Count);
    }

    private static string Beside(string path, string extension) => path[..^3] + (path[^3..] == "BED" ? extension.ToUpperInvariant() : extension);

    /// <summary>Swapping the alleles exchanges the codes 0 and 3, and leaves 1 (missing) and 2 (one copy).</summary>
    private static void Repack(byte[] calls, int[] kept, bool isSwapped, byte[] packed)
    {
        int codes = isSwapped ? 0b00_10_01_11 : 0b11_10_01_00;
        Array.Clear(packed);
        for (int row = 0; row < kept.Length; row++)
        {
            int code = (calls[kept[row] >> 2] >> (2 * (kept[row] & 3))) & 3;
            packed[row >> 2] |= (byte)(((codes >> (2 * code)) & 3) << (2 * (row & 3)));
        }
    }

    private void ReadAt(Span<byte> calls, long position)
    {
        file.Position = Magic.Length + position;
        file.ReadExactly(calls);
    }

    private void CheckMagic(ReadOnlySpan<byte> head)
    {
        if (!head.SequenceEqual(Magic))
        {
            throw reading.Error(
                head is [0x6C, 0x1B, 0x00] ? "The genotypes are stored sample by sample, as early versions of PLINK did. Rewrite them with: plink --bfile NAME --make-bed --out NEW."
                : head.Length < Magic.Length ? $"The file is too short for a PLINK .bed file: it has {Words.Count(head.Length, "byte")}."
                : $"A PLINK .bed file starts with the magic bytes {Convert.ToHexString(Magic)}, but this one starts with {Convert.ToHexString(head)}.");
        }
    }

    private void CheckLength(string bim)
    {
        (long held, int variants) = (file.Length - Magic.Length, Variants.All.Count);
        if (held != (long)variants * bytesPerVariant)
        {
            throw reading.Error(
                $"The {Words.Count(variants, "variant")} of {bim} and the {Words.Count(family.Length, "sample")} of {FamilyPath} need {Words.Count(Magic.Length + ((long)variants * bytesPerVariant), "byte")}, but the file has {Words.Number(file.Length)}. "
                + (held > 0 && held % bytesPerVariant == 0 ? $"That would be {Words.Count(held / bytesPerVariant, "variant")}. " : "")
                + "One of the three is cut short, or belongs to another set.");
        }
    }

    /// <summary>The file's length counts samples only by fours. A variant's last byte tells the rest, because its unused bits never vary.</summary>
    private void CheckPadding()
    {
        int used = ((family.Length - 1) % 4) + 1;
        int step = Math.Max(1, Variants.All.Count / (20 * ConvincingVariants));
        List<byte> lastBytes = [];
        byte[] last = new byte[1];
        for (long variant = 1; variant <= Variants.All.Count; variant += step)
        {
            ReadAt(last, (variant * bytesPerVariant) - 1);
            lastBytes.Add(last[0]);
        }

        string? fault = lastBytes.DistinctBy(calls => calls >> (2 * used)).Count() > 1 ? "more"
            : used > 1 && lastBytes.Count >= ConvincingVariants && lastBytes.TrueForAll(calls => calls >> (2 * used - 2) == 0) ? "fewer"
            : null;
        if (fault is not null)
        {
            throw reading.Error($"The file has genotypes for {fault} samples than the {Words.Number(family.Length)} of {FamilyPath}, so the two do not belong together.");
        }
    }
}
