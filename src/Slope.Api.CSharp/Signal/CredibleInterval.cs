namespace Slope;

/// <summary>The median of a posterior distribution, with a 90% interval.</summary>
/// <param name="Estimate">The median.</param>
/// <param name="Lower">The 5% quantile.</param>
/// <param name="Upper">The 95% quantile.</param>
[StructuredFormatDisplay(Printing.Property)]
public readonly record struct CredibleInterval(double Estimate, double Lower, double Upper)
{
    internal CredibleInterval(Core.Posterior.CredibleInterval value)
        : this(value.Estimate, value.Lower, value.Upper)
    {
    }

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => new Core.Posterior.CredibleInterval(Estimate, Lower, Upper).ToString();
}

/// <summary>How much of a model's selection is false, and how much of the signal it holds.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class SelectionRates
{
    private readonly Core.Posterior.SelectionRates value;

    internal SelectionRates(Core.Posterior.SelectionRates value) => this.value = value;

    /// <summary>The false discovery proportion: the share of the selected features that have no effect. It is 0 if none is selected.</summary>
    public CredibleInterval Fdp => new(value.Fdp);

    /// <summary>The true positive proportion: the share of all effects that are selected. It is 0 if there are none.</summary>
    public CredibleInterval Tpp => new(value.Tpp);

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => value.ToString();
}
