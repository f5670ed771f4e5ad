namespace Slope.Data;

/// <summary>Where a table starts, and how many of its rows are header.</summary>
/// <param name="SkippedLines">The lines above it.</param>
/// <param name="Rows">The header rows, of which the first holds the names.</param>
/// <param name="LacksFirstName">Whether the header has no cell above a first column of row labels, as R's write.table saves it.</param>
internal sealed record Header(int SkippedLines, int Rows, bool LacksFirstName);

/// <summary>Finds the first row of data, which has no text where the rows below have numbers, and the header among the rows above it.</summary>
internal sealed class HeaderGuess
{
    private readonly Sample sample;
    private readonly IReadOnlyCollection<string> wantedNames;
    private readonly bool[] numeric;

    /// <summary>Whether the rows are features, so that a row of words below the header is a category.</summary>
    private readonly bool isTransposed;
    private readonly string? target;

    /// <summary>The most cells that any row of the table fills.</summary>
    private readonly int fullest;

    /// <summary>Beside genotypes, the samples' names, which tell a row of data from a header whatever else it holds.</summary>
    private readonly IReadOnlySet<string>? samples;

    private HeaderGuess(Reading reading, Sample sample, IReadOnlyCollection<string> wantedNames)
    {
        (isTransposed, target, samples) = (reading.Options.Transpose, reading.Options.Target, reading.GenotypedSamples);
        this.sample = sample;
        this.wantedNames = wantedNames;
        int[] votes = new int[sample.Body[0].Cells.Length];
        numeric = new bool[votes.Length];
        for (int row = 0; row < sample.Body.Count; row++)
        {
            fullest = Math.Max(fullest, sample.Body[row].Filled);
            for (int i = 0; i < votes.Length && row >= sample.Body.Count / 2; i++)
            {
                Cell cell = sample.Body[row].Cells[i];
                votes[i] += cell.IsNumber ? 1 : cell.Has(Traits.Text) ? -1 : 0;
                numeric[i] = votes[i] > 0;
            }
        }
    }

    public static Header Choose(Reading reading, Sample sample, IReadOnlyCollection<string> wantedNames)
    {
        var guess = new HeaderGuess(reading, sample, wantedNames);
        ReadOptions options = reading.Options;
        List<SampleRow> rows = sample.Rows;
        int start = options.SkipLines is not null ? 0
            : options.HeaderRows == 0 ? Math.Max(0, rows.FindIndex(row => !row.IsComment))
            : guess.Start(mustBeHeader: options.HeaderRows > 0);
        int headerRows = options.HeaderRows ?? (!guess.IsHeader(rows[start]) ? 0 : 1 + guess.RowsOfWordsBelow(start));
        if (start > 0 && !(start == 1 && rows[0].Texts[0].StartsWith("sep=", StringComparison.OrdinalIgnoreCase)))
        {
            reading.Note($"Skipped {Printing.Count(rows[start].Line - 1, reading.LineNoun)} above the table (ReadOptions.SkipLines overrides).");
        }

        if (options.HeaderRows is null)
        {
            guess.Report(reading, start, headerRows);
        }

        bool lacksFirstName = headerRows > 0 && rows[start].Width == sample.Width - 1 && (options.RowLabels ?? guess.StartsWithLabels());
        return new Header(rows[start].Line - 1, headerRows, lacksFirstName);
    }

    private void Report(Reading reading, int start, int headerRows)
    {
        SampleRow first = sample.Rows[start];
        if (headerRows == 0)
        {
            reading.Note($"Found no header, so the columns are V1 to V{first.Width} (ReadOptions.HeaderRows = 1 overrides).");
        }
        else if (headerRows > 1)
        {
            reading.Note($"Skipped {string.Join(" and ", sample.Rows[(start + 1)..(start + headerRows)].Select(row => reading.Place(row.Line)))}, which {(headerRows == 2 ? "has" : "have")} words above columns of numbers (ReadOptions.HeaderRows = 1 overrides).");
        }
        else if (first.Numbers > first.Words && !HasWantedName(first))
        {
            reading.Note($"Took {reading.Place(first.Line)} for the header, although most of its names are numbers (ReadOptions.HeaderRows = 0 overrides).");
        }
        else if (WordsAboveNumbers(first) == 0 && !HasWantedName(first) && !isTransposed)
        {
            reading.Note($"Took {reading.Place(first.Line)} for the header (ReadOptions.HeaderRows = 0 overrides).");
        }
    }

    private int Start(bool mustBeHeader)
    {
        List<SampleRow> rows = sample.Rows;
        int firstData = rows.FindIndex(IsData);
        int above = firstData >= 0 ? firstData : rows.FindIndex(row => Fits(row) && !IsSparse(row) && !row.IsComment) + 1;
        int best = 0;
        for (int i = 1; i < above; i++)
        {
            best = IsBetterHeader(i, best) ? i : best;
        }

        bool isTitle = rows[best].IsComment ? !Fits(rows[best]) || IsSparse(rows[best]) : rows[best] is { Filled: 1, Words: 1 } && fullest > 2;
        return firstData > 0 && isTitle && !(mustBeHeader && Fits(rows[best])) ? firstData : best;
    }

    private bool IsBetterHeader(int laterIndex, int earlierIndex)
    {
        (SampleRow later, SampleRow earlier) = (sample.Rows[laterIndex], sample.Rows[earlierIndex]);
        bool laterIsNamed = Fits(later) && HasWantedName(later);
        if (laterIsNamed != (Fits(earlier) && HasWantedName(earlier)))
        {
            return laterIsNamed;
        }

        if (!Fits(earlier) || (IsSparse(earlier) && earlier.Numbers < earlier.Filled))
        {
            return Fits(later) ? IsHeader(later) || !IsHeader(earlier) || earlier.Filled == 1 : !Fits(earlier) && later.Numbers == 0 && later.Filled >= earlier.Filled;
        }

        bool afterGap = later.Line > sample.Rows[laterIndex - 1].Line + 1;
        if (isTransposed && (earlier.IsComment || (afterGap && later.Texts[0].Length == 0)) && Fits(later) && later.Numbers == 0 && later.Distinct == later.Filled)
        {
            return true;
        }

        bool winsTie = afterGap || earlier.IsComment || earlier.Numbers > 0 || laterIsNamed;
        return Fits(later) && later.Numbers == 0 && numeric.Contains(true) && (isTransposed ? later.Distinct : later.Words) + (winsTie ? 1 : 0) > earlier.Distinct;
    }

    /// <summary>Whether a row is as wide as the table, give or take a label, a comment mark or a last separator.</summary>
    private bool Fits(SampleRow row) =>
        row.Width == sample.Width
        || (row.Width == sample.Width - 1 && (row.Numbers == 0 || isTransposed) && !row.IsComment)
        || (row.Width == sample.Width + 1 && (row.Texts[^1].Length == 0 || row.Texts[0] == "#"));

    private bool IsSparse(SampleRow row) => row.Filled * 2 <= fullest;

    private bool IsData(SampleRow row) => row.Width == sample.Width && (row.Numbers > 0 || NamesSample(row)) && !row.IsPreamble && row.Texts[0] != "#" && !IsHeader(row) && !(IsSparse(row) && row.Cells[0].Has(Traits.Text));

    private bool IsHeader(SampleRow row) =>
        HasWantedName(row) || (!NamesSample(row) && (WordsAboveNumbers(row) > 0 || (row.Numbers == 0 && row.Words > 0 && !RecursBelow(row)) || IsCounting(row) || NumbersSamples(row)));

    /// <summary>A header can have a number that is also a sample's name, such as 1 for a visit, but not beside a word where the rows have numbers.</summary>
    private bool NamesSample(SampleRow row) =>
        samples is not null && row.Texts.Take(2).Index().Any(cell => samples.Contains(cell.Item) && (!row.Cells[cell.Index].IsNumber || !row.Cells[0].Has(Traits.Text) || !numeric[0]));

    /// <summary>Whether half of a row's words come again in their columns, as levels do and names do not. A repeated header does not count.</summary>
    private bool RecursBelow(SampleRow row)
    {
        List<SampleRow> below = sample.Body.FindAll(other => other.Line > row.Line && other.Width == row.Width && !other.Texts.AsSpan().SequenceEqual(row.Texts));
        return Enumerable.Range(0, row.Texts.Length).Count(i => row.Cells[i].Has(Traits.Text) && below.Exists(other => other.Texts[i] == row.Texts[i])) * 2 >= row.Words;
    }

    /// <summary>Whether the first row of a transposed table has rising whole numbers for sample names, or any numbers after an empty corner.</summary>
    private bool NumbersSamples(SampleRow row) =>
        isTransposed && row == sample.Rows[0] && !row.Cells[0].IsNumber && row.Texts[0] != target
        && (row.Texts[0].Length == 0 || Enumerable.Range(1, row.Cells.Length - 1).All(i => double.IsInteger(row.Cells[i].Value) && !(row.Cells[i].Value <= row.Cells[i - 1].Value)));

    /// <summary>The rows between the names and the data: one of units, or two of descriptions as in TCGA's clinical tables.</summary>
    private int RowsOfWordsBelow(int header)
    {
        const int MostRows = 2;
        int count = sample.Rows.Skip(header + 1).Take(MostRows).TakeWhile(row => row.Numbers == 0 && WordsAboveNumbers(row) >= 2).Count();
        return !isTransposed && header + count + 1 < sample.Rows.Count && IsData(sample.Rows[header + count + 1]) ? count : 0;
    }

    private int WordsAboveNumbers(SampleRow row)
    {
        int count = 0;
        for (int i = 0; i < Math.Min(row.Cells.Length, numeric.Length); i++)
        {
            count += numeric[i] && row.Cells[i].Has(Traits.Text) ? 1 : 0;
        }

        return count;
    }

    /// <summary>Whether a row has a word that is asked for, or several numbers that are, such as wavelengths.</summary>
    private bool HasWantedName(SampleRow row)
    {
        const int LeastNumericNames = 3;
        int wanted = Array.FindAll(row.Texts, wantedNames.Contains).Length;
        return !IsSparse(row) && (row.HasWordAmong(wantedNames) || (wanted >= LeastNumericNames && wanted * 2 > row.Numbers && row.Distinct == row.Filled));
    }

    /// <summary>Whether the first row is 0, 1, 2, …, perhaps after an empty cell: the names that pandas gives by default.</summary>
    private bool IsCounting(SampleRow row)
    {
        int first = row.Texts[0].Length == 0 ? 1 : 0;
        bool counts = row == sample.Rows[0] && row.Width >= 4 - first;
        for (int i = first; counts && i < row.Cells.Length; i++)
        {
            counts = row.Cells[i].Value == (i == row.Cells.Length - 1 ? row.Width - 1 : i) - first && !row.Cells[i].Has(Traits.Point);
        }

        return counts;
    }

    /// <summary>Whether each row's extra cell is a label at its start, and not a last separator or half of a number.</summary>
    private bool StartsWithLabels()
    {
        List<SampleRow> body = sample.Body;
        bool distinct = body.DistinctBy(row => row.Texts[0]).Count() == body.Count;
        bool counted = body.Count > 1 && Enumerable.Range(0, body.Count).All(i => body[i].Cells[0].Value == i + 1);
        bool plainLabels = sample.Separator != ',' || counted || body.TrueForAll(row => row.Cells[0].Has(Traits.Text));
        return distinct && plainLabels && !body.TrueForAll(row => row.Texts[^1].Length == 0);
    }
}
