namespace Slope.Data;

/// <summary>A table of two columns: a feature's name, and a value such as its group.</summary>
/// <param name="reading">The file.</param>
/// <param name="noun">What the values are.</param>
/// <param name="isHeader">Whether the first row's two cells are a header.</param>
internal sealed class FeatureTable(Reading reading, string noun, Func<string, string, bool> isHeader)
{
    public List<(int Line, string Feature, string Value)> Rows(RecordReader text)
    {
        Sample sample = SeparatorGuess.Choose(reading, text, []);
        sample = sample.Width == 1 && reading.Options.Separator is null ? new Sample(reading, text, (byte)' ') : sample;
        List<(int Line, string Feature, string Value)> rows = [];
        text.Restart(sample.Separator, reading.Options.SkipLines ?? 0);
        int labels = 0;
        for (bool isFirst = true; text.NextFilled();)
        {
            if ((text.Record is [(byte)'#', ..] && text.Count != 2) || (text.Line == 1 && text.Record.StartsWith("sep="u8)))
            {
                continue;
            }

            // R and pandas write a first column of row numbers, which has no name.
            labels = isFirst && text.Count == 3 && reading.Cells.Text(text[0]).Length == 0 ? 1 : labels;
            (string feature, string value) = Pair(text, labels);
            if (!(isFirst && (reading.Options.HeaderRows is { } headers ? headers > 0 : labels > 0 || isHeader(feature, value))))
            {
                rows.Add(feature.Length > 0 && value.Length > 0
                    ? (text.Line, feature, value)
                    : throw reading.Error(text.Line, $"The {(feature.Length == 0 ? "feature's name" : $"{noun} of {Words.Quote(feature)}")} is empty."));
            }

            isFirst = false;
        }

        return rows.Count > 0 ? rows : throw reading.Error($"The file lists no {noun}s. Each row needs a feature's name and its {noun}.");
    }

    private (string Feature, string Value) Pair(RecordReader text, int labels) =>
        text.Count == labels + 2 || (text.Count == labels + 3 && text[labels + 2].IsEmpty)
            ? (reading.Cells.Text(text[labels]), reading.Cells.Text(text[labels + 1]))
            : throw reading.Error(text.Line, $"This row has {Printing.Count(text.Count, "cell")}. A {noun}s file has two: a feature's name and its {noun}.");
}
