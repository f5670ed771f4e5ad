namespace Slope.Data;

/// <summary>
/// PLINK 1 genotypes: NAME.bed, with NAME.bim and NAME.fam beside it. The .fam file is read as a table, like the first columns
/// of a .raw file, and the genotypes join its features without being unpacked.
/// </summary>
internal sealed class BedFile
{
    /// <summary>Over this many variants, no real sample has two copies of the counted allele at every one.</summary>
    private const int ConvincingVariants = 50;

    /// <summary>The copies of the first allele that each two-bit code stands for.</summary>
    private static readonly double[] CountOfCode = [2, double.NaN, 1, 0];

    private readonly Reading reading;
    private readonly FileStream file;
    private readonly string[][] family;
    private readonly int bytesPerVariant;

    /// <summary>The file's variants, with those that PLINK leaves out.</summary>
    private readonly int variantCount;

    public BedFile(Reading reading, string path)
    {
        this.reading = reading;
        file = (FileStream)FileContents.Open(reading, path);
        CheckMagic(FileContents.Head(file, Magic.Length));
        (string bim, FamilyPath) = (Beside(path, "bim"), Beside(path, "fam"));
        (Variants, variantCount) = Data.Variants.ReadBim(reading, bim);
        family = [.. PlinkLines.Read(reading, FamilyPath).Select(line => Sample(line.Line, line.Fields))];
        bytesPerVariant = MappedGenotypes.BytesFor(family.Length);
        CheckLength(bim);
        CheckPadding();
    }

    public List<ListedVariant> Variants { get; }

    public string FamilyPath { get; }

    public bool HasPhenotypes => family.Select(fields => reading.Cells.Read(fields[^1])).Any(cell => cell.IsNumber && cell.Value != 0 && !PlinkTable.IsMissingCode(cell));

    private static ReadOnlySpan<byte> Magic => [0x6C, 0x1B, 0x01];

    /// <summary>A .bed file that lacks both PLINK's magic bytes and its companions may be a table, such as one of genomic intervals.</summary>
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
        return new MemoryStream(Encoding.UTF8.GetBytes(string.Join('\n', lines.Prepend($"FID\tIID\tPAT\tMAT\tSEX\t{PlinkTable.Response}")) + "\n"));
    }

    /// <summary>Some variants of the samples that are not dropped. Anything less than the whole file is first copied, still packed, to a temporary one.</summary>
    public MappedGenotypes Map(List<int> places, IReadOnlyList<int> dropped)
    {
        if (dropped.Count == 0 && places.Count == variantCount)
        {
            return new MappedGenotypes(file, Magic.Length, family.Length, variantCount);
        }

        int[] kept = Kept(dropped);
        byte[] calls = new byte[bytesPerVariant];
        return Copy(kept.Length, places, (place, packed) =>
        {
            ReadAt(calls, (long)place * bytesPerVariant);
            for (int row = 0; row < kept.Length; row++)
            {
                packed[row >> 2] |= (byte)(CodeAt(calls, kept[row]) << (2 * (row & 3)));
            }
        });
    }

    /// <summary>Reads a variant's counts in the samples that are not dropped, with NaN for no call. Each read overwrites the last.</summary>
    public Func<int, double[]> Reader(IReadOnlyList<int> dropped)
    {
        int[] kept = Kept(dropped);
        (byte[] calls, double[] counts) = (new byte[bytesPerVariant], new double[kept.Length]);
        return place =>
        {
            ReadAt(calls, (long)place * bytesPerVariant);
            for (int row = 0; row < kept.Length; row++)
            {
                counts[row] = CountOfCode[CodeAt(calls, kept[row])];
            }

            return counts;
        };
    }

    /// <summary>Packs the counts of some variants into a temporary file.</summary>
    public MappedGenotypes Pack(int rows, IEnumerable<double[]> variants) => Copy(rows, variants, (counts, packed) =>
    {
        for (int row = 0; row < rows; row++)
        {
            packed[row >> 2] |= (byte)((counts[row] switch { 2 => 0, 1 => 2, 0 => 3, _ => 1 }) << (2 * (row & 3)));
        }
    });

    private static string Beside(string path, string extension) => path[..^3] + (path[^3..] == "BED" ? extension.ToUpperInvariant() : extension);

    private static int CodeAt(byte[] calls, int sample) => (calls[sample >> 2] >> (2 * (sample & 3))) & 3;

    private int[] Kept(IReadOnlyList<int> dropped) => [.. Enumerable.Range(0, family.Length).Except(dropped)];

    /// <summary>A line's first six fields, with the sex as 1, 2 or 0 for unknown. PLINK 2 also reads M and F.</summary>
    private string[] Sample(int line, string[] fields) => fields.Length >= PlinkTable.FamColumns
        ? [.. fields[..4], fields[4] switch { "1" or "M" or "m" => "1", "2" or "F" or "f" => "2", _ => "0" }, fields[5]]
        : throw PlinkLines.Error(FamilyPath, line, $"There should be {PlinkTable.FamColumns} fields (family, individual, father, mother, sex and phenotype), but there are {fields.Length}.");

    private MappedGenotypes Copy<T>(int rows, IEnumerable<T> variants, Action<T, byte[]> pack)
    {
        FileStream copy = TemporaryFile.Create(reading);
        byte[] packed = new byte[MappedGenotypes.BytesFor(rows)];
        int count = 0;
        foreach (T variant in variants)
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            Array.Clear(packed);
            pack(variant, packed);
            TemporaryFile.Write(reading, copy, packed);
            count++;
        }

        return new MappedGenotypes(copy, 0, rows, count);
    }

    private void ReadAt(Span<byte> calls, long position)
    {
        file.Position = Magic.Length + position;
        file.ReadExactly(calls);
    }

    private void CheckMagic(ReadOnlySpan<byte> head)
    {
        OtherFormats.RefusePgen(reading, head);
        if (!head.SequenceEqual(Magic))
        {
            throw reading.Error(
                head is [0x6C, 0x1B, 0x00] ? "The genotypes are stored sample by sample, as early versions of PLINK did. Rewrite them with: plink --bfile NAME --make-bed --out NEW."
                : head.Length < Magic.Length ? $"The file is too short for a PLINK .bed file: it has {Printing.Count(head.Length, "byte")}."
                : $"A PLINK .bed file starts with the magic bytes {Convert.ToHexString(Magic)}, but this one starts with {Convert.ToHexString(head)}.");
        }
    }

    private void CheckLength(string bim)
    {
        (long held, int variants) = (file.Length - Magic.Length, variantCount);
        if (held != (long)variants * bytesPerVariant)
        {
            throw reading.Error(
                $"The {Printing.Count(variants, "variant")} of {bim} and the {Printing.Count(family.Length, "sample")} of {FamilyPath} need {Printing.Count(Magic.Length + ((long)variants * bytesPerVariant), "byte")}, but the file has {Printing.Whole(file.Length)}. "
                + (held > 0 && held % bytesPerVariant == 0 ? $"That would be {Printing.Count(held / bytesPerVariant, "variant")}. " : "")
                + "One of the three is cut short, or belongs to another set.");
        }
    }

    /// <summary>The file's length counts samples only by fours. A variant's last byte tells the rest, because its unused bits never vary.</summary>
    private void CheckPadding()
    {
        int used = ((family.Length - 1) % 4) + 1;
        int step = Math.Max(1, variantCount / (20 * ConvincingVariants));
        List<byte> lastBytes = [];
        byte[] last = new byte[1];
        for (long variant = 1; variant <= variantCount; variant += step)
        {
            ReadAt(last, (variant * bytesPerVariant) - 1);
            lastBytes.Add(last[0]);
        }

        string? fault = lastBytes.DistinctBy(calls => calls >> (2 * used)).Count() > 1 ? "more"
            : used > 1 && lastBytes.Count >= ConvincingVariants && lastBytes.TrueForAll(calls => calls >> (2 * used - 2) == 0) ? "fewer"
            : null;
        if (fault is not null)
        {
            throw reading.Error($"The file has genotypes for {fault} samples than the {Printing.Whole(family.Length)} of {FamilyPath}, so the two do not belong together.");
        }
    }
}
