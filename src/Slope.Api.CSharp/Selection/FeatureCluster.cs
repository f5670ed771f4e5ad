using Slope.Core.Discovery;

namespace Slope;

/// <summary>A cluster of features, with the evidence that at least one of them matters given all features outside it.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class FeatureCluster
{
    private readonly ClusterEvidence value;
    private readonly IReadOnlyList<string> names;

    internal FeatureCluster(ClusterEvidence value, IReadOnlyList<string> names) => (this.value, this.names) = (value, names);

    /// <summary>The feature with the strongest evidence. It need not be the one that matters.</summary>
    public string Lead => names[value.Lead];

    /// <summary>The lead's column, counted from 0.</summary>
    public int LeadColumn => value.Lead;

    /// <summary>All of its features, with the lead, in the data's order.</summary>
    public IReadOnlyList<string> Features => Array.ConvertAll(value.Features, column => names[column]);

    /// <summary>Their columns, counted from 0.</summary>
    public IReadOnlyList<int> Columns => value.Features;

    /// <summary>1 if the response rises with the lead, and −1 if it falls. 0 if other columns determine the whole cluster.</summary>
    public int Direction => value.Direction;

    /// <summary>The p-value of the hypothesis that none of its features matters.</summary>
    public double PValue => value.PValue;

    /// <summary>The p-value over the cluster's weight, which is what <see cref="SelectionResult.Threshold"/> applies to.</summary>
    public double WeightedPValue => value.WeightedPValue;

    /// <summary>Whether the cluster is a discovery.</summary>
    public bool IsDiscovery => value.IsDiscovery;

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => FormattableString.Invariant($"{Printing.Plain(Lead)}, in a cluster of {Columns.Count}: p = {PValue:G2}");
}
