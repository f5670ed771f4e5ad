namespace Slope.Data;

/// <summary>A table in a text: its names, and its data rows, which can be gone through any number of times.</summary>
internal sealed class Table
{
    private readonly Reading reading;
    private readonly byte separator;
    private readonly Header header;
    private readonly bool keepsEmptyRows;

    /// <summary>A row may lack the unnamed cells at its end, or have as many empty ones as the first row has.</summary>
    private readonly int leastCells;
    private readonly int mostCells;
    private int footerRows;

    /// <summary>The position of the current row among all of the file's, and each of those rows' place among the kept ones, or -1.</summary>
    private int fileRow;
    private int[]? places;
    private int comments;
    private int emptyRows;

    public Table(Reading reading, RecordReader reader, bool keepsEmptyRows)
    {
        IReadOnlyCollection<string> wantedNames = reading.Options.Transpose ? [] : reading.WantedNames;
        this.reading = reading;
        this.keepsEmptyRows = keepsEmptyRows;
        Cells = reader;
        Sample sample = SeparatorGuess.Choose(reading, reader, wantedNames);
        if (sample.Rows.Count == 0)
        {
            throw sample.Failure ?? reading.Error(reading.Options.SkipLines > 0 ? "There is nothing after the lines that ReadOptions.SkipLines leaves out." : "The file is empty.");
        }

        separator = sample.Separator;
        header = HeaderGuess.Choose(reading, sample, wantedNames);
        Names = ReadNames();
        Units = header.Rows == 2 && Cells.NextFilled() ? [.. Enumerable.Range(0, Cells.Count).Select(cell => reading.Cells.Text(Cells[cell]))] : null;
        leastCells = HasHeader ? Math.Max(1, Array.FindLastIndex(Names, name => name.Length > 0) + 1) : Names.Length;
        Restart();
        mostCells = Math.Max(Names.Length, NextRecord() ? reader.Count : 0);
        Lines = [];
        CountRows();
        Lines = new int[Rows];
    }

    public Reading Reading => reading;

    /// <summary>The header's cells, which may be empty or repeat. All are empty if there is no header.</summary>
    public string[] Names { get; }

    public bool HasHeader => header.Rows > 0;

    /// <summary>The cells of a second header row.</summary>
    public string[]? Units { get; }

    /// <summary>The number of the file's data rows.</summary>
    public int FileRows { get; private set; }

    /// <summary>The position in the file of each row that is kept, or null if all are, in order.</summary>
    public int[]? Kept { get; private set; }

    public int Rows => Kept?.Length ?? FileRows;

    /// <summary>The place of the current row among the kept ones, from 0.</summary>
    public int Row { get; private set; }

    /// <summary>The positions of the file's rows that start with a word such as Total.</summary>
    public HashSet<int> SummaryLabels { get; } = [];

    /// <summary>The line on which each of the file's rows starts, once the rows have been gone through.</summary>
    public int[] Lines { get; }

    /// <summary>The cells of the current row.</summary>
    public RecordReader Cells { get; }

    /// <summary>Whether the current record is a whole row of empty cells that must keep its place.</summary>
    private bool IsKeptEmpty => keepsEmptyRows && Cells.IsBlank && Names.Length > 1 && Cells.Count == Names.Length && reading.Origin != Origin.Parquet;

    /// <summary>Whether the current record has nothing under the header's names, and so at most a remark beside the table.</summary>
    private bool IsEmpty => Cells.IsBlank || (HasHeader && mostCells > leastCells && Cells.Record.StartsWith(separator) && Cells.Count > leastCells && Enumerable.Range(0, leastCells).All(cell => Cells[cell].IsEmpty));

    /// <summary>The position in the file of a kept row.</summary>
    public int PositionOf(int row) => Kept?[row] ?? row;

    /// <summary>From now on, goes through only these of the rows that are kept so far, and numbers them in this order.</summary>
    public void Keep(IEnumerable<int> rows)
    {
        Kept = [.. rows.Select(PositionOf)];
        places = new int[FileRows];
        Array.Fill(places, -1);
        for (int row = 0; row < Kept.Length; row++)
        {
            places[Kept[row]] = row;
        }
    }

    public void Restart()
    {
        Cells.Restart(separator, header.SkippedLines);
        (fileRow, comments, emptyRows) = (-1, 0, 0);
        for (int skipped = 0; skipped < header.Rows && Cells.NextFilled(); skipped++)
        {
        }
    }

    public bool NextRow()
    {
        while (++fileRow < FileRows)
        {
            if (!NextRecord())
            {
                throw Changed();
            }

            if (fileRow < Lines.Length)
            {
                Lines[fileRow] = Cells.Line;
            }

            Row = places?[fileRow] ?? fileRow;
            if (Row >= 0)
            {
                return Fits() ? true : throw Ragged();
            }
        }

        return false;
    }

    /// <summary>Moves to a column's first cell that passes a test, and gives its line and text. Only errors need them, so they are not kept.</summary>
    public (int Line, string Text) Find(Column column, Func<Cell, bool> test)
    {
        for (Restart(); NextRow();)
        {
            if (test(reading.Cells.Read(Cells[column.Position])))
            {
                return (Cells.Line, reading.Cells.Text(Cells[column.Position]));
            }
        }

        throw Changed();
    }

    /// <summary>The options that would mend a fault in the current row, or in a column of it that has a word.</summary>
    public string Remedies(Column? worded)
    {
        const int LongestFooter = 10;
        int below = FileRows - fileRow;
        bool isLaidOut = reading is { Types: null, Main: null };
        return (isLaidOut && below <= Math.Min(LongestFooter, fileRow) ? $" If the data ends above this row, set ReadOptions.SkipFooter = {below + footerRows}." : "")
            + (isLaidOut && worded is { Position: 0 } ? " If the first column only labels the rows, set ReadOptions.RowLabels = true." : "");
    }

    private bool Fits()
    {
        bool fits = Cells.Count >= leastCells && Cells.Count <= mostCells;
        for (int extra = Names.Length; fits && extra < Cells.Count; extra++)
        {
            fits = Cells[extra].IsEmpty;
        }

        return fits;
    }

    private InvalidDataException Changed() => reading.Error("The file changed while it was being read.");

    private string[] ReadNames()
    {
        Cells.Restart(separator, header.SkippedLines);
        Cells.NextFilled();
        string[] names = new string[Cells.Count];
        for (int i = 0; i < names.Length; i++)
        {
            names[i] = HasHeader ? reading.Cells.Text(Cells[i]) : "";
        }

        // NumPy writes its header as a comment.
        names[0] = names[0].StartsWith("# ", StringComparison.Ordinal) && names[0].LastIndexOf(' ') == 1 ? names[0][2..] : names[0];
        return header.LacksFirstName ? ["", .. names] : separator == ' ' && names is ["#", _, ..] ? names[1..] : names;
    }

    private bool NextRecord()
    {
        while (Cells.Next())
        {
            if (Names.Length > 1 && reading.Origin != Origin.Parquet && IsEmpty && !IsKeptEmpty)
            {
                emptyRows++;
            }
            else if (Cells.Record is [(byte)'#', ..] && (Cells.Count != Names.Length || (separator == ' ' && Cells[0].Length == 1)))
            {
                comments++;
            }
            else
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>In a table of one column an empty line is a missing cell, unless only empty lines follow it.</summary>
    private void CountRows()
    {
        var footer = new Footer(reading, Names.Length, keepsEmptyRows);
        (long bytes, int emptyAbove, int emptyAmong, int emptyToLastRow) = (0, 0, 0, 0);
        Restart();
        List<int> rowsAboveEmpty = [];
        for (int seen = 0; NextRecord();)
        {
            if (IsKeptEmpty)
            {
                rowsAboveEmpty.Add(seen);
                continue;
            }

            seen++;
            emptyAbove = seen == 1 ? emptyRows : emptyAbove;
            bool mayBePadding = Cells.IsBlank && !Cells.Record.Contains((byte)'"') && reading.Origin != Origin.Parquet;
            FileRows = mayBePadding ? FileRows : seen;
            bytes += Cells.Record.Length + 1;
            if (footer.See(Cells))
            {
                SummaryLabels.Add(seen - 1 + rowsAboveEmpty.Count);
            }

            emptyToLastRow = emptyRows - emptyAbove;
            emptyAmong = footer.IsOpen ? emptyAmong : emptyToLastRow;
        }

        footerRows = footer.Rows(FileRows);
        FileRows = FileRows > footerRows ? FileRows - footerRows : throw reading.Error("The file has a header but no rows of data.");
        NoteSkipped(comments, "comment");
        NoteSkipped(footerRows == 0 ? emptyToLastRow : emptyAmong, "empty row");
        bool hasShortRow = bytes < (long)Rows * leastCells;
        FileRows += rowsAboveEmpty.Count(above => above < FileRows);
        if (hasShortRow)
        {
            // Some row is too short: say which, before allocating for rows that are not there.
            for (Restart(); NextRow();)
            {
            }
        }
    }

    private void NoteSkipped(int count, string noun)
    {
        if (count > 0)
        {
            reading.Note($"Skipped {Printing.Count(count, noun)} among the data.");
        }
    }

    private InvalidDataException Ragged()
    {
        string advice = Cells.Count == Names.Length + 1 && fileRow == 0 && HasHeader ? "If each row starts with a label that the header does not name, set ReadOptions.RowLabels = true. A cell that holds the separator needs quotes."
            : Cells.Count > Names.Length ? "A cell that holds the separator needs quotes."
            : fileRow == FileRows - 1 ? "The file may be cut short."
            : "An empty cell still needs its separator.";
        return reading.Error(
            Cells.Line,
            $"This row has {Printing.Count(Cells.Count, "cell")}, but {reading.Place(header.SkippedLines + 1)} gives the table {Printing.Count(Names.Length, "column")}, "
            + $"separated by {SeparatorGuess.Plural(separator)}. {advice}{Remedies(null)} If the table is laid out otherwise, set ReadOptions.Separator or ReadOptions.SkipLines.");
    }
}
