namespace Slope.Data;

/// <summary>Matches the levels in new data to those that a model was fitted with.</summary>
internal static class KnownLevels
{
    /// <summary>
    /// Changes a column's values to indices into the category's levels. A level that the model has not seen becomes NaN,
    /// which the model replaces by each indicator's training mean: the average of the levels, weighted by their rows.
    /// </summary>
    public static void Translate(Reading reading, Column column, Category category)
    {
        ILookup<string, int> exact = category.Levels.Index().ToLookup(level => level.Item, level => level.Index, StringComparer.Ordinal);
        ILookup<object, int> close = category.Levels.Index().ToLookup(level => Key(level.Item), level => level.Index);
        List<string> texts = column.Levels!.Texts;
        int[] known = [.. texts.Select(text => exact[text].FirstOrDefault(close[Key(text)].ToArray() is [var only] ? only : -1))];
        int unseenRows = 0;
        for (int row = 0; row < column.Values.Length; row++)
        {
            double index = column.Values[row];
            bool isKnown = index >= 0 && known[(int)index] >= 0;
            unseenRows += isKnown || double.IsNaN(index) ? 0 : 1;
            column.Values[row] = isKnown ? known[(int)index] : double.NaN;
        }

        string respelled = Words.List(texts.Where((text, i) => known[i] >= 0 && !exact.Contains(text)));
        if (respelled.Length > 0)
        {
            reading.Note($"Matched {respelled} in {Words.Quote(column.Name)} to the model's levels, which are spelled a little differently.");
        }

        if (unseenRows > 0)
        {
            reading.Note($"The model has not seen {Words.List(texts.Where((_, i) => known[i] < 0))} in {Words.Quote(column.Name)}, so it uses the average level for {Printing.Count(unseenRows, "row")}.");
        }
    }

    /// <summary>What 7, 07 and 7.0 share, or Oslo and OSLO.</summary>
    private static object Key(string level) =>
        PlainNumber.Parse(Encoding.UTF8.GetBytes(level), out _) is var number and not double.NaN ? number : Spelling.LevelKey(level);
}
