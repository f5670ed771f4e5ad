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
    private int comments;
    private int emptyRows;

    public Table(Reading reading, RecordReader reader, IReadOnlyCollection<string> wantedNames, bool keepsEmptyRows = false)
    {
        this.reading = reading;
        this.keepsEmptyRows = keepsEmptyRows;
        Cells = reader;
        Sample sample = SeparatorGuess.Choose(reading, reader, wantedNames);
        if (sample.Rows.Count == 0)
        {
            throw sample.Failure ?? reading.Error(reading.Options.SkipLines > 0 ? "There is nothing after the lines that --skip leaves out." : "The file is empty.");
        }

        separator = sample.Separator;
        header = HeaderGuess.Choose(reading, sample, wantedNames);
        Names = ReadNames();
        leastCells = HasHeader ? Math.Max(1, Array.FindLastIndex(Names, name => name.Length > 0) + 1) : Names.Length;
        Restart();
        mostCells = Math.Max(Names.Length, NextRecord() ? reader.Count : 0);
        Lines = [];
        CountRows();
        Lines = new int[Rows];
    }

    /// <summary>The header's cells, which may be empty or repeat. All are empty if there is no header.</summary>
    public string[] Names { get; }

    public bool HasHeader => header.Rows > 0;

    public int Rows { get; private set; }

    /// <summary>The position of the current row, from 0.</summary>
    public int Row { get; private set; }

    /// <summary>The line on which each row starts, once the rows have been gone through.</summary>
    public int[] Lines { get; }

    /// <summary>The cells of the current row.</summary>
    public RecordReader Cells { get; }

    /// <summary>Whether the current record is a whole row of empty cells that must keep its place.</summary>
    private bool IsKeptEmpty => keepsEmptyRows && Cells.IsBlank && Names.Length > 1 && Cells.Count == Names.Length && reading.Origin != Origin.Parquet;

    public void Restart()
    {
        Cells.Restart(separator, header.SkippedLines);
        (Row, comments, emptyRows) = (-1, 0, 0);
        for (int skipped = 0; skipped < header.Rows && Cells.NextFilled(); skipped++)
        {
        }
    }

    public bool NextRow()
    {
        if (++Row >= Rows)
        {
            return false;
        }

        if (!NextRecord())
        {
            throw reading.Error("The file changed while it was being read.");
        }

        if (Row < Lines.Length)
        {
            Lines[Row] = Cells.Line;
        }

        bool fits = Cells.Count >= leastCells && Cells.Count <= mostCells;
        for (int extra = Names.Length; fits && extra < Cells.Count; extra++)
        {
            fits = Cells[extra].IsEmpty;
        }

        return fits ? true : throw Ragged();
    }

    /// <summary>The line and text of a column's first cell that passes a test. Only errors need them, so they are not kept.</summary>
    public (int Line, string Text) Find(Column column, Func<Cell, bool> test)
    {
        for (Restart(); NextRow();)
        {
            if (test(reading.Cells.Read(Cells[column.Position])))
            {
                return (Cells.Line, reading.Cells.Text(Cells[column.Position]));
            }
        }

        throw reading.Error("The file changed while it was being read.");
    }

    /// <summary>An error that quotes a column's first cell that passes a test.</summary>
    public InvalidDataException Refuse(Column column, Func<Cell, bool> test, string complaint)
    {
        (int line, string text) = Find(column, test);
        return reading.Error(line, column, $"{Words.Quote(text)} {complaint}");
    }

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
            if (Cells.IsBlank && Names.Length > 1 && reading.Origin != Origin.Parquet && !IsKeptEmpty)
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
        var footer = new Footer(reading, Names.Length);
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
            Rows = mayBePadding ? Rows : seen;
            bytes += Cells.Record.Length + 1;
            footer.See(Cells);
            emptyToLastRow = emptyRows - emptyAbove;
            emptyAmong = footer.IsOpen ? emptyAmong : emptyToLastRow;
        }

        int footerRows = footer.Rows(Rows);
        Rows = Rows > footerRows ? Rows - footerRows : throw reading.Error("The file has a header but no rows of data.");
        NoteSkipped(comments, "comment");
        NoteSkipped(footerRows == 0 ? emptyToLastRow : emptyAmong, "empty row");
        bool hasShortRow = bytes < (long)Rows * leastCells;
        Rows += rowsAboveEmpty.Count(above => above < Rows);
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
            reading.Note($"Skipped {Words.Count(count, noun)} among the data.");
        }
    }

    private InvalidDataException Ragged()
    {
        string advice = Cells.Count > Names.Length ? "A cell that holds the separator needs quotes."
            : Row == Rows - 1 ? "The file is cut short, or ends with a note that --skip-footer 1 leaves out."
            : "An empty cell still needs its separator.";
        return reading.Error(
            Cells.Line,
            $"This row has {Words.Count(Cells.Count, "cell")}, but {reading.Place(header.SkippedLines + 1)} gives the table {Words.Count(Names.Length, "column")}, "
            + $"separated by {SeparatorGuess.Plural(separator)}. {advice} If the table is laid out otherwise, give --separator or --skip.");
    }
}
