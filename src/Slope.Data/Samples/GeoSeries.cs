namespace Slope.Data;

/// <summary>A series matrix of the Gene Expression Omnibus: lines that start with !, among them the samples' characteristics, and then a table.</summary>
internal sealed class GeoSeries
{
    private const string Characteristics = "!Sample_characteristics";

    private string[] accessions = [];

    /// <summary>Each characteristic's text for each sample, in the order of their accessions.</summary>
    private readonly OrderedDictionary<string, string?[]> traits = [];

    /// <summary>Points the reading at the table, or gives null if the file is no series matrix.</summary>
    public static GeoSeries? Open(Reading reading, RecordReader text)
    {
        text.Restart((byte)'\t');
        if (reading.Options is { Transpose: false, SkipFooter: not null } || !text.NextLine() || !text.Record.StartsWith("!Series_"u8))
        {
            return null;
        }

        if (!reading.Options.Transpose)
        {
            throw reading.Error("This is a GEO series matrix, which has genes in rows. Set ReadOptions.Transpose. Then ReadOptions.Target is a characteristic of the samples, or a column of the table in ReadOptions.Phenotypes.");
        }

        var series = new GeoSeries();
        (int begin, int end) = (0, 0);
        while (end == 0 && text.NextLine())
        {
            begin = text.Record.StartsWith("!series_matrix_table_begin"u8) ? text.Line : begin;
            end = text.Record.StartsWith("!series_matrix_table_end"u8) ? text.Line : 0;
            if (text.Record.StartsWith("!Sample_"u8))
            {
                series.Add([.. Enumerable.Range(0, text.Count).Select(cell => reading.Cells.Text(text[cell]).Trim('"').Trim())]);
            }
        }

        if (begin == 0 || end <= begin + 2)
        {
            throw reading.Error(begin == 0 || end == 0
                ? "The GEO series matrix is cut short: it lacks the line that ends its table. Download it again."
                : "The GEO series matrix has no values, as is usual for sequencing data. They are in the series' supplementary files.");
        }

        reading.Options = reading.Options with { Separator = '\t', SkipLines = begin, HeaderRows = 1, SkipFooter = 1, RowLabels = true };
        return series;
    }

    /// <summary>Each characteristic, with its text for these samples.</summary>
    public (string Name, string[] Cells)[] TraitsOf(string[] samples)
    {
        ILookup<string, int> places = accessions.Index().ToLookup(accession => accession.Item, accession => accession.Index);
        return [.. traits.Select(trait => (trait.Key, Array.ConvertAll(samples, sample => trait.Value.ElementAtOrDefault(places[sample].FirstOrDefault(-1)) ?? "")))];
    }

    /// <summary>A line of characteristics can hold different ones for different samples, each as "name: value".</summary>
    private void Add(string[] line)
    {
        string[] cells = line[1..];
        accessions = line[0] == "!Sample_geo_accession" ? cells : accessions;
        if (line[0] is "!Sample_title" or "!Sample_source_name_ch1")
        {
            traits[line[0]["!Sample_".Length..]] = cells;
        }

        for (int sample = 0; sample < cells.Length && line[0].StartsWith(Characteristics, StringComparison.Ordinal); sample++)
        {
            (string name, string value) = cells[sample].Split(':', 2, StringSplitOptions.TrimEntries) is [var key, var rest] ? (key, rest) : (line[0]["!Sample_".Length..], cells[sample]);
            name += line[0].EndsWith("_ch2", StringComparison.Ordinal) ? " (ch2)" : "";
            if (value.Length > 0 && (traits.TryAdd(name, new string?[cells.Length]) || sample < traits[name].Length))
            {
                traits[name][sample] ??= value;
            }
        }
    }
}
