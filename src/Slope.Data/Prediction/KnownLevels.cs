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
        List<string> texts = column.Levels!.Texts;
        int[] known = Find(texts, category.Levels);
        int unseenRows = 0;
        for (int row = 0; row < column.Values.Length; row++)
        {
            double index = column.Values[row];
            bool isKnown = index >= 0 && known[(int)index] >= 0;
            unseenRows += isKnown || double.IsNaN(index) ? 0 : 1;
            column.Values[row] = isKnown ? known[(int)index] : double.NaN;
        }

        string respelled = Words.List(texts.Where((text, i) => known[i] >= 0 && category.Levels[known[i]] != text));
        if (respelled.Length > 0)
        {
            reading.Note($"Matched {respelled} in {Words.Quote(column.Name)} to the model's levels, which are spelled a little differently.");
        }

        if (unseenRows > 0)
        {
            reading.Note($"The model has not seen {Words.List(texts.Where((_, i) => known[i] < 0))} in {Words.Quote(column.Name)}, so it uses the average level for {Printing.Count(unseenRows, "row")}.");
        }
    }

    /// <summary>The stratum of each row that is not dropped, in the model's spelling if it has one. A missing one is empty.</summary>
    public static string[] Strata(Column column, IReadOnlyList<string> strata, int[] dropped)
    {
        List<string> texts = column.Levels!.Texts;
        string[] labels = [.. Find(texts, strata).Select((known, index) => known >= 0 ? strata[known] : texts[index])];
        return [.. Enumerable.Range(0, column.Values.Length).Except(dropped).Select(row => column.Values[row] is >= 0 and var index ? labels[(int)index] : "")];
    }

    private static int[] Find(List<string> texts, IReadOnlyList<string> levels) => [.. texts.Select(new LevelFinder(levels).Find)];
}
