namespace Slope.Data;

/// <summary>A file's first records, split at one separator.</summary>
internal sealed class Sample
{
    private const int MostRows = 200;
    private const int LeastRows = 8;
    private const int EnoughBytes = 1 << 15;

    public Sample(Reading reading, RecordReader reader, byte separator)
    {
        Separator = separator;
        reader.Restart(separator, reading.Options.SkipLines ?? 0);
        try
        {
            for (long bytes = 0; Rows.Count < MostRows && (bytes < EnoughBytes || Rows.Count < LeastRows) && reader.NextFilled();)
            {
                // Only rows with numbers count, so that a long preamble does not fill the sample.
                Rows.Add(new SampleRow(reader, reading.Cells));
                bytes += Rows[^1].Numbers > 0 || reader.Count > MostRows ? reader.Record.Length : 0;
            }
        }
        catch (InvalidDataException failure)
        {
            Failure = failure;
        }

        int marked = Rows.FindIndex(row => !row.Texts[0].StartsWith('#'));
        if (marked > 0 && Rows[marked] is { Numbers: 0, Words: > 1 })
        {
            Rows[..marked].ForEach(row => row.IsPreamble = true);
        }

        Width = UsualWidth();
        Body = Rows.FindAll(row => row.Width == Width);
    }

    public byte Separator { get; }

    public List<SampleRow> Rows { get; } = [];

    /// <summary>What ended the sample early, which may mean only that this is not the file's separator.</summary>
    public InvalidDataException? Failure { get; }

    /// <summary>The number of cells in a row of the table, as opposed to a title.</summary>
    public int Width { get; }

    /// <summary>The rows of that width.</summary>
    public List<SampleRow> Body { get; }

    /// <summary>The width that holds the most cells.</summary>
    private int UsualWidth()
    {
        (int best, long most) = (0, 0);
        foreach (SampleRow row in Rows)
        {
            long cells = (long)row.Width * Rows.FindAll(other => other.Width == row.Width && !other.IsComment).Count;
            (best, most) = cells > most || best == 0 ? (row.Width, cells) : (best, most);
        }

        return best;
    }
}
