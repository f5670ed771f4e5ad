namespace Slope.Data;

/// <summary>The labels of a LIBSVM file, which are all numbers or all the names of classes, as the first one is.</summary>
internal sealed class LibsvmLabels(Reading reading, LibsvmLines lines, int rows)
{
    private Levels? classes;

    public double[] Values { get; } = new double[rows];

    public void Read(int row)
    {
        Cell cell = reading.Cells.Read(lines.Label);
        classes = row == 0 && !cell.IsNumber ? new Levels(Limits.Levels) : classes;
        Values[row] = classes?.Add(reading.Cells.Decode(lines.Label)) ?? cell.Value;
        string? complaint = lines.Label.Contains((byte)',') ? "has a comma. A row has one label, and a table needs ReadOptions.Format = TextFormat.Table."
            : cell.IsNumber == classes is not null ? $"is {(cell.IsNumber ? "a number, but the first row's is not" : "not a finite number, as the first row's is")}."
            : classes is { Overflowed: true } ? $"is past the limit of {Printing.Whole(Limits.Levels)} classes."
            : null;
        if (complaint is not null)
        {
            throw reading.Error(lines.Line, $"The label {Words.Quote(reading.Cells.Text(lines.Label))} {complaint}");
        }
    }

    /// <summary>The sorted names of the classes, which <see cref="Values"/> then index, or null if the labels are numbers.</summary>
    public string[]? Classes() => classes?.Sort(Values);
}
