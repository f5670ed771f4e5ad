namespace Slope.Data;

/// <summary>The rows of a table of phenotypes that one choice of columns gives the data's samples.</summary>
/// <param name="Key">The column of names.</param>
/// <param name="Names">Each row's name, after any family.</param>
/// <param name="Rows">For each sample its row there, or -1.</param>
internal sealed record SampleMatch(Column Key, string[] Names, int[] Rows)
{
    public int Count { get; } = Rows.Count(row => row >= 0);

    /// <summary>The column of families, if they were compared too.</summary>
    public Column? Family { get; init; }

    /// <summary>Whether names were compared as R respells them.</summary>
    public bool IsRespelled { get; private init; }

    public static SampleMatch Of(Column key, string[] names, string[] samples)
    {
        int[] RowsBy(Func<string, string> spell)
        {
            ILookup<string, int> rows = names.Index().Where(name => name.Item.Length > 0).ToLookup(name => spell(name.Item), name => name.Index);
            return Array.ConvertAll(samples, sample => rows[spell(sample)].FirstOrDefault(-1));
        }

        bool StayApart(string[] texts) => texts.Distinct().Count() == texts.DistinctBy(Respelled).Count();
        var exact = new SampleMatch(key, names, RowsBy(name => name));
        return exact.Count < samples.Length && StayApart(samples) && StayApart(names) && new SampleMatch(key, names, RowsBy(Respelled)) { IsRespelled = true } is var near && near.Count > exact.Count ? near : exact;
    }

    /// <summary>R's read.table turns TCGA-01 into TCGA.01, and 12a into X12a.</summary>
    private static string Respelled(string name) =>
        string.Concat((name is ['X', >= '0' and <= '9', ..] ? name[1..] : name).Select(letter => char.IsLetterOrDigit(letter) ? char.ToUpperInvariant(letter) : '.'));
}
