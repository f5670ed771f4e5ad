namespace Slope;

/// <summary>The models of one shape at falling strengths.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class SlopePath
{
    internal SlopePath(IEnumerable<SlopeModel> models) => Models = [.. models];

    /// <summary>One model for each step, from the largest strength down.</summary>
    public IReadOnlyList<SlopeModel> Models { get; }

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => ModelSummary.Of(this);
}
