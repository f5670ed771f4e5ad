namespace Slope;

/// <summary>One of the fits whose weighted mean is a blend.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed record BlendMember
{
    internal BlendMember(Penalty penalty, double weight, double relativeGap, int features) =>
        (Penalty, Weight, RelativeGap, Features) = (penalty, weight, relativeGap, features);

    /// <summary>Its penalty. Fitting that to the same data gives the member again.</summary>
    public Penalty Penalty { get; }

    /// <summary>Its share of the blend. The weights add up to 1.</summary>
    public double Weight { get; }

    /// <summary>Its own certificate.</summary>
    public double RelativeGap { get; }

    /// <summary>How many features it selects.</summary>
    public int Features { get; }

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => $"{Core.Summary.percent(Weight)} of {Penalty.Value}: {Printing.Count(Features, "feature")}, gap {Core.Summary.rough(RelativeGap)}";
}
