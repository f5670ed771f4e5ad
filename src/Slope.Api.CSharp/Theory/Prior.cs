using System.Text.Json.Serialization;
using Slope.Core.Theory;

namespace Slope;

/// <summary>The distribution Π* of the nonzero coefficients. A <see cref="TheorySetting"/> mixes it with an atom at zero.</summary>
[StructuredFormatDisplay(Printing.Property)]
[JsonConverter(typeof(SlopeJsonConverter))]
public sealed class Prior
{
    internal Prior(Core.Theory.Prior value) => Value = value;

    /// <summary>E Π*², the mean square of a nonzero coefficient.</summary>
    public double MeanSquare => PriorModule.meanSquare(Value);

    internal Core.Theory.Prior Value { get; }

    internal string Printed => ToString();

    /// <summary>Every nonzero coefficient has this value.</summary>
    public static Prior Constant(double value) => new(PriorModule.constant(value).OrThrow());

    /// <summary>Uniform between two values.</summary>
    public static Prior Uniform(double low, double high) => new(PriorModule.uniform(low, high).OrThrow());

    /// <summary>Normal, with a mean and a standard deviation.</summary>
    public static Prior Normal(double mean, double deviation) => new(PriorModule.normal(mean, deviation).OrThrow());

    /// <summary>Any discrete prior: nonzero values of either sign, with probabilities that add up to 1.</summary>
    public static Prior Atoms(params IEnumerable<(double Value, double Probability)> atoms)
    {
        ArgumentNullException.ThrowIfNull(atoms);
        return new(PriorModule.atoms([.. atoms.Select(atom => atom.ToTuple())]).OrThrow());
    }

    /// <summary>Each of these nonzero values is equally likely.</summary>
    public static Prior Sample(IEnumerable<double> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return new(PriorModule.sample([.. values]).OrThrow());
    }

    /// <summary>The quantile at a probability strictly between 0 and 1. At a uniform random one, it is a draw from the prior.</summary>
    public double Quantile(double probability) => probability is > 0 and < 1
        ? PriorModule.quantile(Value, probability)
        : throw new ArgumentOutOfRangeException(nameof(probability), probability, "The probability must lie strictly between 0 and 1.");

    /// <summary>A short summary.</summary>
    public override string ToString() => Value.ToString();
}
