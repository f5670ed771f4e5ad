namespace Slope;

/// <summary>What the response says of one feature.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class FeatureSignal
{
    internal FeatureSignal(string name, double probability, CredibleInterval effect) => (Name, Probability, Effect) = (name, probability, effect);

    /// <summary>The feature's name.</summary>
    public string Name { get; }

    /// <summary>The probability that it has an effect. Near copies share theirs. It is 1 for a kept feature, and 0 for a constant one.</summary>
    public double Probability { get; }

    /// <summary>Its coefficient in the data's units, on the scale of the link. The chance of no effect counts as a coefficient of 0.</summary>
    public CredibleInterval Effect { get; }

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => Printing.Plain($"{Name}: probability {SignalSummary.Probability(Probability)}, effect {Effect}");
}
