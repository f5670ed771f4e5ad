namespace Slope;

/// <summary>Measures the columns that the models of one data set use, each once.</summary>
internal sealed class SeenColumns(Dataset data)
{
    private readonly SeenColumn?[] measured = new SeenColumn?[data.Features];
    private readonly bool hasUnusedRows = data.Weights?.Contains(0) == true;

    public SeenColumn[] Of(int[] support)
    {
        SeenColumn[] features = Array.ConvertAll(support, feature => measured[feature] ??= Measure(feature));
        return data.Offsets is { } offsets ? [.. features, SeenColumn.Of(null, Used(offsets), data.OffsetNotation)] : features;
    }

    private SeenColumn Measure(int feature)
    {
        Notation notation = data.Notations?[feature] ?? default;
        if (hasUnusedRows)
        {
            return SeenColumn.Of(feature, Used(data.Column(feature)), notation);
        }

        // A sparse column does not store its zeros.
        ReadOnlySpan<double> stored = data.Matrix.Store.Stored(feature);
        var seen = SeenColumn.Of(feature, stored, notation);
        return stored.Length < data.Rows ? seen with { Min = Math.Min(seen.Min, 0), Max = Math.Max(seen.Max, 0) } : seen;
    }

    private double[] Used(IEnumerable<double> values) => [.. values.Where((_, row) => data.Weights?[row] != 0)];
}
