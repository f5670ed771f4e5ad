namespace Slope.Data;

/// <summary>Finds the separator that gives rows of one width, cells that are numbers, and a name that is asked for.</summary>
internal static class SeparatorGuess
{
    /// <summary>The later candidates more often stand inside cells, so they must win by a margin.</summary>
    private const double Margin = 0.05;
    private const double SpaceMargin = 0.3;

    private static ReadOnlySpan<byte> Candidates => "\t;|, "u8;

    public static Sample Choose(Reading reading, RecordReader reader, IReadOnlyCollection<string> wantedNames)
    {
        if (Declared(reading, reader) is { } declared)
        {
            return new Sample(reading, reader, declared);
        }

        Sample? best = Best(reading, reader, wantedNames);
        if (reading.IsBesideGenotypes && best is null or { Separator: (byte)'\t' or (byte)' ' } && new Sample(reading, reader, (byte)' ') is var spaced && SplitsEvenly(spaced, best?.Width ?? 0))
        {
            return spaced;
        }

        if (best is null || IsOneColumnOfDecimalCommas(best))
        {
            return new Sample(reading, reader, (byte)'\t');
        }

        if (best.Separator != ',' && !(best.Separator == '\t' && reading.Name.Contains(".tsv", StringComparison.OrdinalIgnoreCase)))
        {
            reading.Note($"Read cells as separated by {Plural(best.Separator)} (ReadOptions.Separator overrides).");
        }

        return best;
    }

    public static string Plural(byte separator) => (char)separator switch
    {
        ',' => "commas",
        ';' => "semicolons",
        '\t' => "tabs",
        '|' => "bars",
        ' ' => "spaces",
        var other => $"'{other}'",
    };

    private static Sample? Best(Reading reading, RecordReader reader, IReadOnlyCollection<string> wantedNames)
    {
        (Sample? best, double bestScore, InvalidDataException? failure) = (null, 0, null);
        foreach (byte separator in Occurring(reading, reader))
        {
            if (separator != 0)
            {
                var sample = new Sample(reading, reader, separator);
                double score = Score(sample) + (sample.Width > 1 && sample.Body.Exists(row => row.HasWordAmong(wantedNames)) ? 1 : 0);
                (best, bestScore) = score > bestScore + (separator == ' ' ? SpaceMargin : Margin) ? (sample, score) : (best, bestScore);
                failure ??= separator == ' ' ? null : sample.Failure;
            }
        }

        return best ?? (failure is null ? null : throw failure);
    }

    /// <summary>The separator that the user gives, or that Excel's "sep=;" line does.</summary>
    private static byte? Declared(Reading reading, RecordReader reader)
    {
        reader.Restart((byte)',');
        ReadOnlySpan<byte> line = reader.NextLine() ? reader.Record.Trim((byte)'"') : default;
        bool declares = line.Length == 5 && (line.StartsWith("sep="u8) || line.StartsWith("SEP="u8)) && RecordReader.CanSeparate((char)line[4]);
        return (byte?)reading.Options.Separator ?? (declares ? line[4] : null);
    }

    /// <summary>The candidates, with 0 in place of each that the first lines do not contain. In a clean file only one is left.</summary>
    private static byte[] Occurring(Reading reading, RecordReader reader)
    {
        const int MostLines = 200;
        const int EnoughBytes = 1 << 18;
        byte[] found = new byte[Candidates.Length];
        reader.Restart((byte)',', reading.Options.SkipLines ?? 0);
        for (int line = 0, bytes = 0; line < MostLines && bytes < EnoughBytes && reader.NextLine(); line++, bytes += reader.Record.Length)
        {
            for (int i = 0; i < found.Length; i++)
            {
                found[i] = reader.Record.Contains(Candidates[i]) ? Candidates[i] : found[i];
            }
        }

        return found;
    }

    /// <summary>The share of rows that have the usual width, plus the share of their filled cells that are numbers.</summary>
    private static double Score(Sample sample)
    {
        if (sample.Width < 2)
        {
            return 0;
        }

        (double numbers, double words, double rows) = (0, 0, 0);
        foreach (SampleRow row in sample.Body)
        {
            (numbers, words, rows) = row.IsComment ? (numbers, words, rows) : (numbers + row.Numbers, words + row.Words, rows + 1);
        }

        double regular = rows / Math.Max(1, sample.Rows.FindAll(row => !row.IsComment).Count + (sample.Failure is null ? 0 : 1));
        return sample.Separator == ' ' && numbers == 0 ? 0 : regular + (numbers / Math.Max(1, numbers + words));
    }

    /// <summary>PLINK splits at spaces and tabs alike. That is right if it gives every row the same number of cells, and no fewer than tabs alone do.</summary>
    private static bool SplitsEvenly(Sample spaced, int tabbedWidth) =>
        spaced is { Failure: null, Width: > 1 } && spaced.Width >= tabbedWidth && spaced.Rows.TrueForAll(row => row.Width == spaced.Width);

    /// <summary>One name above rows like 1,5 is not a table whose header lacks a name.</summary>
    private static bool IsOneColumnOfDecimalCommas(Sample sample) =>
        sample is { Separator: (byte)',', Width: 2, Rows: [{ Width: 1, Words: 1, IsComment: false }, ..] }
        && sample.Body.TrueForAll(row => row.Numbers == 2 && !row.Texts[1].AsSpan().ContainsAnyExceptInRange('0', '9'));
}
