using System.Runtime.CompilerServices;

namespace Slope.Data;

/// <summary>
/// Rewrites a table that has features in rows as text with samples in rows, so that it goes through the same guesses
/// and checks. One pass measures each sample's line, and another fills them.
/// </summary>
internal sealed class Transposition
{
    private readonly Reading reading;
    private readonly Table table;

    /// <summary>The table's own, on which the guess of the decimal mark depends.</summary>
    private readonly byte separator;

    /// <summary>The column of the features' names, or -1 if there is none.</summary>
    private readonly int labels;
    private readonly AnnotationColumns annotations;

    private Transposition(Reading reading, RecordReader text)
    {
        this.reading = reading;
        reading.Options = reading.Options with { HeaderRows = reading.Options.HeaderRows ?? (reading.Options.AllPhenotypes is [] ? null : 1) };
        table = new Table(reading, text, keepsEmptyRows: false);
        separator = table.Cells.Separator == ' ' ? (byte)'\t' : table.Cells.Separator;
        if (table.Rows >= Limits.Columns)
        {
            throw reading.Error($"The table's {Printing.Count(table.Rows, "row")} are past the limit of {Printing.Count(Limits.Columns, "feature")}.");
        }

        labels = FeatureRows.Prepare(table);
        annotations = new AnnotationColumns(table);
    }

    private enum Content
    {
        Nothing,
        OnlyWords,
        Numbers,
    }

    public static RecordReader Of(Reading reading, RecordReader text, GeoSeries? series) => new(reading, new Transposition(reading, text).Rewrite(series));

    private static byte[] Quoted(string text)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        byte[] cell = new byte[QuotedCell.Length(bytes)];
        QuotedCell.Write(bytes, cell);
        return cell;
    }

    private Stream Rewrite(GeoSeries? series)
    {
        (long[] lengths, Content[] contents) = Measure();
        int[] columns = SampleColumns(contents);
        SheetDetails.Check(table, Array.ConvertAll(columns, column => new Column(table, column, table.Names[column])));
        reading.Sheet = null;
        string[] samples = Array.ConvertAll(columns, column => table.Names[column] is { Length: > 0 } name ? name : $"V{column + 1}");
        SampleNames.RefuseRepeats(reading, samples, "the header");
        (string Name, string[] Cells)[] extras = series?.TraitsOf(samples) ?? [];
        int[] written = labels < 0 ? columns : [labels, .. columns];
        Limits.CheckTable(reading, samples.Length, table.Rows);
        Limits.CheckMemory(reading, "The transposed cells", written.Sum(column => lengths[column]));
        byte[][] lines = [.. written.Select(column => lengths[column] <= Limits.LineBytes ? new byte[lengths[column]] : throw Limits.LineTooLong(reading, table.Lines[^1]))];
        int[] ends = new int[written.Length];
        for (table.Restart(); table.NextRow();)
        {
            Scatter(written, lines, ends);
        }

        var spool = new Spool(reading);
        for (int sample = -1; sample < samples.Length; sample++)
        {
            int line = labels < 0 ? sample : sample + 1;
            spool.Write(Quoted(sample < 0 ? "" : samples[sample]));
            spool.Write(line >= 0 ? lines[line] : Encoding.UTF8.GetBytes(string.Concat(Enumerable.Range(1, table.Rows).Select(row => $"{(char)separator}V{row}"))));
            Array.ForEach(extras, extra => spool.Write([separator, .. Quoted(sample < 0 ? extra.Name : extra.Cells[sample])]));
            spool.Write("\n"u8);
        }

        reading.Note($"Read {Printing.Count(table.Rows, "row")} as features of {Printing.Count(samples.Length, "sample")}, {Words.List(samples)}.");
        var characteristic = new ColumnType(CellKind.Guessed, "descriptions of the samples (give covariates in ReadOptions.Phenotypes)");
        reading.Types = [ColumnType.SampleNames, .. Enumerable.Repeat(ColumnType.Guessed, table.Rows), .. extras.Select(_ => characteristic)];
        reading.Transposed = ([1, .. Enumerable.Range(0, table.Rows).Select(row => table.Lines[table.PositionOf(row)]), .. extras.Select(_ => 0)], samples);
        reading.Options = reading.Options with { Transpose = false, Separator = (char)separator, SkipLines = 0, HeaderRows = 1, SkipFooter = null, RowLabels = false };
        return spool.Finish();
    }

    /// <summary>The bytes that each column takes as a line, and what it holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (long[] Lengths, Content[] Contents) Measure()
    {
        (long[] lengths, Content[] contents) = (new long[table.Names.Length], new Content[table.Names.Length]);
        for (table.Restart(); table.NextRow();)
        {
            bool hasQuotes = HasQuotes();
            for (int column = 0; column < lengths.Length; column++)
            {
                ReadOnlySpan<byte> cell = table.Cells[column];
                lengths[column] += 1 + (hasQuotes && NeedsQuotes(cell) ? QuotedCell.Length(cell) : cell.Length);
                if ((contents[column] != Content.Numbers || column < annotations.Watched) && reading.Cells.Read(cell) is var read && !read.Has(Traits.Missing))
                {
                    contents[column] = read.IsNumber || contents[column] == Content.Numbers ? Content.Numbers : Content.OnlyWords;
                    annotations.See(column, read.IsNumber ? read.Value : 0);
                }
            }
        }

        return (lengths, contents);
    }

    /// <summary>Among columns of numbers, one of only words describes the features, as their gene symbols do. So may the first columns of numbers.</summary>
    private int[] SampleColumns(Content[] contents)
    {
        int[] columns = [.. Enumerable.Range(0, contents.Length).Where(column => column != labels && (contents[column] != Content.Nothing || (column > 0 && table.Names[column].Length > 0)))];
        int[] described = contents.Contains(Content.Numbers) ? Array.FindAll(columns, column => contents[column] == Content.OnlyWords || reading.Types?[column] is { LeftOutAs: not null } or { Kind: CellKind.Text }) : [];
        described = [.. described.Concat(annotations.Among([.. columns.Except(described)])).Order()];
        reading.Note(described.Select(column => table.Names[column]), names => $"Left out {names} as descriptions of the features, not samples.");
        int[] samples = [.. columns.Except(described)];
        return samples.Length == 0 ? throw reading.Error("With ReadOptions.Transpose each column after the first is a sample, but there is none.")
            : samples.Where(column => reading.Types?[column].Fault is not null).ToArray() is [var faulty, ..] ? throw reading.Error($"The column {Words.Quote(table.Names[faulty])} cannot be read: {reading.Types![faulty].Fault}.")
            : samples;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(int[] columns, byte[][] lines, int[] ends)
    {
        bool hasQuotes = HasQuotes();
        for (int i = 0; i < columns.Length; i++)
        {
            ReadOnlySpan<byte> cell = table.Cells[columns[i]];
            Span<byte> room = lines[i].AsSpan(ends[i]);
            room[0] = separator;
            if (hasQuotes && NeedsQuotes(cell))
            {
                ends[i] += 1 + QuotedCell.Write(cell, room[1..]);
            }
            else
            {
                cell.CopyTo(room[1..]);
                ends[i] += 1 + cell.Length;
            }
        }
    }

    private bool HasQuotes() => table.Cells.Record.Contains((byte)'"');

    private bool NeedsQuotes(ReadOnlySpan<byte> cell) => cell.ContainsAny(separator, (byte)'"') || cell.ContainsAny((byte)'\n', (byte)'\r');
}
