using Slope.Core.Discovery;

namespace Slope;

/// <summary>A cluster of features, with the evidence that at least one of them matters given all features outside it. Where the data cannot tell which of several clusters matters, it is their union.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class FeatureCluster
{
    private readonly ClusterEvidence value;
    private readonly IReadOnlyList<string> names;
    private readonly Variant? variant;

    internal FeatureCluster(ClusterEvidence value, IReadOnlyList<string> names, Variant? variant) => (this.value, this.names, this.variant) = (value, names, variant);

    /// <summary>The feature with the strongest evidence. It need not be the one that matters.</summary>
    public string Lead => names[value.Lead];

    /// <summary>The lead's column, counted from 0.</summary>
    public int LeadColumn => value.Lead;

    /// <summary>All of its features, with the lead, in the data's order.</summary>
    public IReadOnlyList<string> Features => Array.ConvertAll(value.Features, column => names[column]);

    /// <summary>Their columns, counted from 0.</summary>
    public IReadOnlyList<int> Columns => value.Features;

    /// <summary>1 if the response, or the hazard, rises with the lead, and −1 if it falls. 0 if other columns determine the whole cluster.</summary>
    public int Direction => value.Direction;

    /// <summary>The p-value of the hypothesis that none of its features matters.</summary>
    public double PValue => value.PValue;

    /// <summary>The p-value over the cluster's weight, which is what <see cref="SelectionResult.Threshold"/> applies to.</summary>
    public double WeightedPValue => value.WeightedPValue;

    /// <summary>Whether the cluster is a discovery.</summary>
    public bool IsDiscovery => value.IsDiscovery;

    /// <summary>The posterior probability that at least one of its features has an effect.</summary>
    public double Probability => value.Probability;

    /// <summary>For a discovery: the fewest features that hold the one with the effect at 95%, from the likeliest down. They may lie outside the cluster. It is empty for other clusters.</summary>
    public IReadOnlyList<string> CredibleSet => Array.ConvertAll(value.CredibleSet, column => names[column]);

    /// <summary>Their columns, counted from 0.</summary>
    public IReadOnlyList<int> CredibleColumns => value.CredibleSet;

    /// <summary>For a discovery: the lead's coefficient if the effect is the lead's, in the data's units. For classes, counts and times it is the logarithm of a ratio.</summary>
    public CredibleInterval? Effect => value.Effect is { } effect ? new(effect.Value) : null;

    /// <summary>The lead's chromosome, if it is a genetic variant whose place is known.</summary>
    public string? Chromosome => variant?.Chromosome;

    /// <summary>The lead's base pair on that chromosome.</summary>
    public int? Position => variant?.Chromosome is null ? null : variant.Position;

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => FormattableString.Invariant($"{Printing.Plain(Lead)}, in a cluster of {Columns.Count}: p = {PValue:G2}");
}
