namespace Slope.Data;

/// <summary>One of a file's first records, as the guesses see it: its first cells and its last.</summary>
internal sealed class SampleRow
{
    private const int MostCells = 48;

    public SampleRow(RecordReader record, CellReader reader)
    {
        Line = record.Line;
        Width = record.Count;
        Texts = new string[Math.Min(Width, MostCells)];
        Cells = new Cell[Texts.Length];
        for (int i = 0; i < Texts.Length; i++)
        {
            ReadOnlySpan<byte> cell = record[i == Texts.Length - 1 ? Width - 1 : i];
            Texts[i] = reader.Text(cell);
            Cells[i] = reader.Read(cell);
            Filled += Texts[i].Length > 0 ? 1 : 0;
            Numbers += Cells[i].IsNumber ? 1 : 0;
            Words += Cells[i].Has(Traits.Text) ? 1 : 0;
        }
    }

    public int Line { get; }

    /// <summary>The number of cells in the whole record.</summary>
    public int Width { get; }

    public string[] Texts { get; }

    public Cell[] Cells { get; }

    public int Filled { get; }

    public int Numbers { get; }

    public int Words { get; }

    public int Distinct => Texts.Where(text => text.Length > 0).Distinct().Count();

    /// <summary>Whether the row is one of a run that all start with a #, right above a row of words that does not.</summary>
    public bool IsPreamble { get; set; }

    /// <summary>Whether the row starts with a #, and is not data whose first cell is like #12 or #ff0000.</summary>
    public bool IsComment => IsPreamble || (Texts[0].StartsWith('#') && Cells[0].Has(Traits.Text) && (Numbers == 0 || Texts[0] is "#" or ['#', ' ', ..]));

    public bool HasWordAmong(IReadOnlyCollection<string> names)
    {
        for (int i = 0; i < Texts.Length; i++)
        {
            if (Cells[i].Has(Traits.Text) && names.Contains(Texts[i]))
            {
                return true;
            }
        }

        return false;
    }
}
