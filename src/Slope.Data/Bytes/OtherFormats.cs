using System.Text.RegularExpressions;

namespace Slope.Data;

/// <summary>Refuses the formats that are not read, each by its own name and with a way to convert it.</summary>
internal static partial class OtherFormats
{
    private const string Unpack = "Unpack it first. Slope unpacks only gzip and zip.";
    private const string SaveAsTable = "Open it in its own program, and save the table as .xlsx or CSV.";
    private const string Query = "Export the table as CSV, such as with: sqlite3 -header -csv FILE \"select * from TABLE\".";

    public static void RefuseBinary(Reading reading, ReadOnlySpan<byte> head)
    {
        RefusePgen(reading, head);
        Refuse(reading, ByMagic(Encoding.Latin1.GetString(head)) ?? (IsBinary(head) ? ByExtension(Path.GetExtension(reading.Name).ToUpperInvariant()) : null));
    }

    /// <summary>A .pgen file starts with the same two bytes as a .bed file. The third gives its storage mode.</summary>
    public static void RefusePgen(Reading reading, ReadOnlySpan<byte> head) => Refuse(reading, head is [0x6C, 0x1B, 0x02 or 0x03 or 0x04 or 0x10 or 0x11 or 0x20 or 0x21, ..]
        ? "a PLINK 2 .pgen file. Convert it with: plink2 --pfile NAME --max-alleles 2 --make-bed --out NEW, and give Slope NEW.bed."
        : null);

    public static void RefuseText(Reading reading, ReadOnlySpan<byte> head) => Refuse(reading, IsBinary(head)
        ? "not a text file. Slope reads delimited text, LIBSVM, Excel and Parquet, plain or packed with gzip or zip, and PLINK's .bed files."
        : OfText(Encoding.UTF8.GetString(head).TrimStart('\uFEFF')));

    public static void RefuseZipped(Reading reading, string[] files) => Refuse(
        reading,
        files.Contains("content.xml") ? $"an OpenDocument file. {SaveAsTable}"
        : files.Contains("word/document.xml") ? "a Word document. Copy its table into a spreadsheet, and save that as .xlsx or CSV."
        : Array.Exists(files, file => file.EndsWith(".iwa", StringComparison.Ordinal)) ? $"an Apple Numbers file. {SaveAsTable}"
        : files.Contains("indptr.npy") ? $"a SciPy sparse matrix. {ToLibsvm("scipy.sparse.load_npz(FILE)")}"
        : Array.Exists(files, file => file.EndsWith(".npy", StringComparison.Ordinal)) ? $"a NumPy archive. {InPandas("DataFrame(numpy.load(FILE)[NAME])")}"
        : null);

    private static void Refuse(Reading reading, string? kindAndWay)
    {
        if (kindAndWay is not null)
        {
            throw reading.Error($"This is {kindAndWay}");
        }
    }

    private static string InPandas(string read) => $"Convert it in Python with: pandas.{read}.to_csv(\"data.csv\").";

    private static string InR(string read) => $"Convert it in R with: write.csv({read}, \"data.csv\").";

    private static string ToLibsvm(string read) => $"Convert it to LIBSVM in Python with: sklearn.datasets.dump_svmlight_file({read}, y, \"data.libsvm\").";

    private static string? ByMagic(string start)
    {
        // A table's first name can be any word, but it has no zero byte.
        bool hasZero = start.Contains('\0', StringComparison.Ordinal);
        bool Has(string magic, int at = 0) => start.Length > at && start.AsSpan(at).StartsWith(magic, StringComparison.Ordinal);
        return Has("ARROW1\0") || (Has("FEA1") && hasZero) || Has("\xFF\xFF\xFF\xFF") ? $"a Feather or Arrow file. {InPandas("read_feather(FILE)")}"
            : Has("<stata_dta>") || start is [>= 'i' and <= 's', '\x01' or '\x02', '\x01', '\0', ..] ? ByExtension(".DTA")
            : Has("$FL2@") || Has("$FL3@") || Has("ASCII SPSS PORT FILE", 40) ? ByExtension(".SAV")
            : Has("\xC2\xEA\x81\x60", 12) || Has("HEADER RECORD*******LIB") ? ByExtension(".SAS7BDAT")
            : Has("X\n\0\0\0") || Has("B\n\x03\0\0\0") ? ByExtension(".RDS")
            : start is ['R', 'D', 'X' or 'A' or 'B', '2' or '3', '\n', ..] ? ByExtension(".RDATA")
            : Has("MATLAB 5.0 MAT") || Has("MATLAB 7.3 MAT") ? "a MATLAB file. Convert it in MATLAB with writetable or writematrix."
            : Has("\x89HDF\r\n") ? $"an HDF5 file, such as .h5 or .h5ad. {InPandas("read_hdf(FILE)")} For AnnData, start from anndata.read_h5ad(FILE).to_df()."
            : Has("\x93NUMPY") ? $"a NumPy array. {InPandas("DataFrame(numpy.load(FILE))")}"
            : start is ['\x80', >= '\x02' and <= '\x05', ..] ? $"a Python pickle. {InPandas("read_pickle(FILE)")}"
            : Has("SQLite format 3\0") ? $"an SQLite database. {Query}"
            : Has("DUCK", 8) && hasZero ? "a DuckDB database. Export the table with: COPY name TO 'data.parquet'."
            : Has("ORC") && hasZero ? $"an ORC file. {InPandas("read_orc(FILE)")}"
            : Has("Obj\x01") ? "an Avro file. Convert it in Python with: polars.read_avro(FILE).write_parquet(\"data.parquet\")."
            : start is ['l', '\x1B', '\0' or '\x01', ..] ? "a PLINK .bed file. Give it unpacked and by its path, as NAME.bed with NAME.bim and NAME.fam beside it."
            : Has("bgen", 16) && hasZero ? "a BGEN file. Convert it with: plink2 --bgen FILE ref-first --sample NAME.sample --make-bed, and give Slope the .bed file."
            : Has("BCF\x02") ? "a BCF file. Convert it with: plink2 --bcf FILE --max-alleles 2 --make-bed, and give Slope the .bed file."
            : Has("PARE") && hasZero ? "an encrypted Parquet file. Save it without encryption."
            : Has("%PDF-") ? "a PDF document. Copy its table into a spreadsheet, and save that as .xlsx or CSV."
            : Has("ustar", 257) && hasZero ? $"a tar archive. {Unpack}"
            : Has("BZh") && Has("1AY", 4) ? Packed("a bzip2")
            : Has("\xFD" + "7zXZ") ? Packed("an xz")
            : Has("\x28\xB5\x2F\xFD") ? Packed("a Zstandard")
            : Has("7z\xBC\xAF") ? $"a 7-Zip archive. {Unpack}"
            : Has("Rar!\x1A") ? $"a RAR archive. {Unpack}"
            : null;
    }

    private static string Packed(string kind) => $"{kind} archive. {Unpack} If it is an R data file, load it in R, and save the table with write.csv.";

    private static string? ByExtension(string extension) => extension switch
    {
        ".DTA" => $"a Stata file. {InPandas("read_stata(FILE)")}",
        ".SAV" => $"an SPSS file. {InR("haven::read_spss(FILE)")}",
        ".SAS7BDAT" => $"a SAS file. {InPandas("read_sas(FILE)")}",
        ".RDS" => $"an R data file (RDS). {InR("readRDS(FILE)")}",
        ".RDATA" or ".RDA" => $"an R data file (RData). {InR("get(load(FILE))")}",
        ".FST" => $"an fst file of R. {InR("fst::read_fst(FILE)")}",
        _ => null,
    };

    private static string? OfText(string text) => text switch
    {
        ['{', '"' or '\r' or '\n', ..] or ['{', ' ', '"', ..] or ['[', '{' or '[' or '\r' or '\n', ..] => $"JSON. {InPandas("read_json(FILE)")} Add lines=True if each line is a record.",
        ['<', '!' or '?', ..] or ['<', 'h', 't', 'm', 'l', ..] or ['<', 't', 'a', 'b', 'l', 'e', ..] => $"HTML or XML, perhaps a page that stood in for a download. If it holds the table: {SaveAsTable}",
        _ when text.StartsWith("version https://git-lfs", StringComparison.Ordinal) => "a Git LFS pointer, not the data that it points to. Fetch that with: git lfs pull.",
        _ when text.StartsWith("%%MatrixMarket", StringComparison.OrdinalIgnoreCase) => $"a Matrix Market file. {ToLibsvm("scipy.io.mmread(FILE)")}",
        _ when text.StartsWith("##fileformat=VCF", StringComparison.Ordinal) => "a VCF file. Convert it with: plink --vcf FILE --make-bed, and give Slope the .bed file.",
        ['^', ..] when text.Contains("\n!", StringComparison.Ordinal) => "a GEO SOFT file. Download the series matrix instead, and set ReadOptions.Transpose.",
        ['%' or '@' or '\r' or '\n', ..] when Arff().IsMatch(text) => $"an ARFF file. {InR("foreign::read.arff(FILE)")}",
        _ => null,
    };

    /// <summary>Text has few control characters, apart from the zeros that pad fixed-width exports.</summary>
    private static bool IsBinary(ReadOnlySpan<byte> head)
    {
        int controls = 0;
        int zeros = 0;
        foreach (byte value in head)
        {
            controls += value is (> 1 and < 9) or (> 13 and < 26) ? 1 : 0;
            zeros += value == 0 ? 1 : 0;
        }

        return controls * 50 > head.Length || zeros * 4 > head.Length * 3;
    }

    [GeneratedRegex(@"^(?>\s*%[^\r\n]*)*\s*@relation\s", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Arff();
}
