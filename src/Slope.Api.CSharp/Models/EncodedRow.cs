namespace Slope;

/// <summary>One row as numbers. The model's term i has the value Values[PlaceOfTerm[i]], which is NaN if it is missing.</summary>
internal readonly ref struct EncodedRow(ReadOnlySpan<double> values, int[] placeOfTerm, double offset)
{
    public ReadOnlySpan<double> Values { get; } = values;

    public int[] PlaceOfTerm { get; } = placeOfTerm;

    public double Offset { get; } = offset;
}
