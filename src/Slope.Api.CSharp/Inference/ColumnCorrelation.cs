namespace Slope;

/// <summary>How correlated the columns are, against what independent columns would show at this size.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class ColumnCorrelation
{
    private readonly Core.Simulation.ColumnCorrelation value;

    internal ColumnCorrelation(Core.Simulation.ColumnCorrelation value) => this.value = value;

    /// <summary>The root mean square of the correlations between pairs of columns.</summary>
    public double Typical => value.Typical;

    /// <summary>What chance alone makes of <see cref="Typical"/>, on as many rows.</summary>
    public double ByChance => value.ByChance;

    /// <summary>
    /// A column's squared correlations with all others, summed, less what chance gives, and averaged over the columns.
    /// It is about 0 for independent columns, and 2ρ²/(1 − ρ²) for AR(ρ).
    /// </summary>
    public double Excess => value.Excess;

    /// <summary>Whether the excess is above 0.05, and above four of its standard deviations under independence.</summary>
    public bool IsCorrelated => value.IsCorrelated;

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => value.ToString();
}
