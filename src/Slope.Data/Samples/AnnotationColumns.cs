using System.Text.RegularExpressions;

namespace Slope.Data;

/// <summary>In a table with features in rows, finds the columns of numbers that describe the features, such as gene IDs and positions.</summary>
internal sealed partial class AnnotationColumns(Table table)
{
    /// <summary>Unnamed IDs are told from a sample's whole values by being this many times as large as any measurement.</summary>
    private const double LeastSize = 10;
    private const int MostAnnotations = 16;

    private readonly double[] largest = new double[table.Names.Length];
    private readonly bool[] hasFractions = new bool[table.Names.Length];

    /// <summary>Only the first few columns can be annotations, and the next few show what a sample looks like.</summary>
    public int Watched { get; } = Math.Min(table.Names.Length, 2 * MostAnnotations);

    public void See(int column, double value)
    {
        largest[column] = Math.Max(largest[column], Math.Abs(value));
        hasFractions[column] |= !double.IsInteger(value);
    }

    /// <summary>Those of some columns that stand before the first sample: by a name unlike the last sample's, or as large whole numbers beside fractions.</summary>
    public int[] Among(int[] numeric) =>
    [
        .. numeric.Take(Math.Min(numeric.Length - 1, MostAnnotations)).TakeWhile(column => column < Watched).TakeWhile((column, place) =>
            AnnotationName().IsMatch(table.Names[column])
            || (!hasFractions[column] && TextColumns.IsNamedLikeIdentifier(table.Names[column]) && !TextColumns.IsNamedLikeIdentifier(table.Names[numeric[^1]]))
            || StandsOut(column, [.. numeric.Skip(place + 1).Where(later => later < Watched)])),
    ];

    private bool StandsOut(int column, int[] later) =>
        table.Rows > 2 && !hasFractions[column] && later.Length > 1 && Array.TrueForAll(later, sample => hasFractions[sample] && LeastSize * largest[sample] < largest[column]);

    [GeneratedRegex(
        @"^#?((gene|feature|transcript|tx|chrom|effective)[ ._-]?)?(chr|chrom|chromosome|start|end|stop|pos|position|bp|cm|\(c\)m|length|width|size|strand|gc|entrez.*|geneid|locus([ ._-]?id)?)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture)]
    private static partial Regex AnnotationName();
}
