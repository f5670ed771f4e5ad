using System.Globalization;
using System.Text;

namespace Slope.Cli;

/// <summary>The options that override a guess about how a data file is written.</summary>
internal sealed class FormatFlags
{
    private readonly Option<string[]?> markers = Flags.Names("--na", "What marks a missing cell besides an empty one (default: NA, NaN, ?, null and the like).");
    private readonly Option<string?> sheet = Flags.Text("--sheet", "NAME", "The worksheet of an Excel file, by name or position (default: the first with a table).");
    private readonly Option<TextFormat?> format = Flags.Choice<TextFormat>("--format", "The kind of text file (default: guessed).");
    private readonly Option<Encoding?> encoding = Flags.Parsed<Encoding?>("--encoding", "NAME", "The text's encoding, such as windows-1251 or shift_jis (default: guessed).", ParseEncoding);
    private readonly Option<char?> separator = Flags.Parsed<char?>("--separator", "CHAR", "comma, semicolon, tab, bar, space or one character (default: guessed).", text => ParseSeparator(text));
    private readonly Option<DecimalMark?> decimalMark = Flags.Choice<DecimalMark>("--decimal", "The decimal mark (default: guessed).");
    private readonly Option<int?> skip = Flags.Whole("--skip", "N", "Lines above the table (default: guessed).", least: 0);
    private readonly Option<int?> skipFooter = Flags.Whole("--skip-footer", "N", "Rows below the data, such as totals (default: guessed).", least: 0);
    private readonly Option<int?> headerRows = Flags.Whole("--header-rows", "N", "Rows of header, the first with the names; 0 for none (default: guessed).", least: 0);
    private readonly Option<Answer?> rowLabels = Flags.Choice<Answer>("--row-labels", "Whether the first column labels the rows (default: if it has no name).");
    private readonly Option<bool> transpose = Flags.Switch("--transpose", "The file has a row for each feature, such as a gene, and a column for each sample.");
    private readonly Option<string[]> phenotypes = Flags.Repeated("--phenotypes", "TABLE", "A table with the response or covariates, joined by sample name. It may be given several times.");
    private readonly Option<string?> sampleColumn = Flags.Text("--sample-column", "COLUMN", "The column that names the samples, for --phenotypes or --ids (default: the one that has their names).");

    private enum Answer
    {
        Yes,
        No,
    }

    public IEnumerable<OptionGroup> Groups =>
    [
        new(Topic.Columns, markers),
        new(Topic.Genetics, phenotypes, sampleColumn, transpose),
        new(Topic.Layout, sheet, format, encoding, separator, decimalMark, skip, skipFooter, headerRows, rowLabels),
    ];

    public string[] PhenotypesFiles(ParseResult parsed) => parsed.GetValue(phenotypes) ?? [];

    public ReadOptions Read(ParseResult parsed) => new()
    {
        MissingMarkers = parsed.GetResult(markers) is null ? null : parsed.GetValue(markers),
        Sheet = parsed.GetValue(sheet),
        Format = parsed.GetValue(format),
        Encoding = parsed.GetValue(encoding),
        Separator = parsed.GetValue(separator),
        DecimalMark = parsed.GetValue(decimalMark),
        SkipLines = parsed.GetValue(skip),
        SkipFooter = parsed.GetValue(skipFooter),
        HeaderRows = parsed.GetValue(headerRows),
        RowLabels = parsed.GetValue(rowLabels) is { } answer ? answer == Answer.Yes : null,
        Transpose = parsed.GetValue(transpose),
        Phenotypes = PhenotypesFiles(parsed).FirstOrDefault(),
        MorePhenotypes = [.. PhenotypesFiles(parsed).Skip(1)],
        SampleColumn = parsed.GetValue(sampleColumn),
    };

    private static char ParseSeparator(string text) => text.ToUpperInvariant() switch
    {
        "COMMA" => ',',
        "SEMICOLON" => ';',
        "TAB" or "\\T" => '\t',
        "BAR" or "PIPE" => '|',
        "SPACE" => ' ',
        [_] => text[0],
        _ => throw new FormatException($"'{text}' is not comma, semicolon, tab, bar, space or one character."),
    };

    private static Encoding ParseEncoding(string text)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        string name = text.ToUpperInvariant() is "UTF8" or "UTF16" or "UTF32" ? text.Insert(3, "-") : text;
        try
        {
            return int.TryParse(name.StartsWith("cp", StringComparison.OrdinalIgnoreCase) ? name[2..] : name, NumberStyles.None, CultureInfo.InvariantCulture, out int page) && page > 0
                ? Encoding.GetEncoding(page)
                : Encoding.GetEncoding(name);
        }
        catch (Exception failure) when (failure is ArgumentException or NotSupportedException)
        {
            throw new FormatException($"'{text}' is not a known encoding. Give a name such as utf-8, windows-1251 or shift_jis, or a code page such as cp932.", failure);
        }
    }
}
