using Slope.Core.Discovery;

namespace Slope;

/// <summary>The discoveries at a false discovery rate, and the evidence for every cluster.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class SelectionResult
{
    /// <summary>The method's name, for output.</summary>
    internal const string Method = "cluster score tests with weighted Benjamini-Hochberg, and a spike-and-slab posterior";

    // Written at once: keeping the core's discoveries to write it later would keep the data alive.
    private readonly string table;

    internal SelectionResult(Discoveries found, PlantedCheck? check, ModelSchema schema, Notation[]? notations = null)
    {
        (Q, Threshold, Schema) = (found.Q, found.Threshold, schema);
        table = found.Describe(column => schema.Names[column]);
        ClusterCorrelation = found.Settings.Groups is null ? found.Cut : null;
        Family = FamilyChoice.Of(found.Settings.Family).Family;
        Probabilities = Array.AsReadOnly(found.Probabilities);
        Variants = notations?.Any(notation => notation.Variant?.Chromosome is not null) == true ? Array.ConvertAll(notations, notation => notation.Variant) : null;
        FeatureCluster Named(ClusterEvidence cluster) => new(cluster, schema.Names, Variants?[cluster.Lead]);
        Clusters = [.. found.Clusters.Select(Named)];
        Discoveries = [.. found.Found.Select(Named)];
        Check = check is null ? null : new SelectionCheck(check);
        Warnings = [.. WarningsOf(found)];
    }

    /// <summary>The false discovery rate that was asked for.</summary>
    public double Q { get; }

    /// <summary>The discoveries, with the smallest p-value first.</summary>
    public IReadOnlyList<FeatureCluster> Discoveries { get; }

    /// <summary>All clusters, in the order of their first columns. Constant and kept features are in none.</summary>
    public IReadOnlyList<FeatureCluster> Clusters { get; }

    /// <summary>Each feature's own posterior probability of an effect, by column. It is 0 for a feature that is in no cluster.</summary>
    public IReadOnlyList<double> Probabilities { get; }

    /// <summary>The largest weighted p-value that makes a discovery.</summary>
    public double Threshold { get; }

    /// <summary>The class whose probability the directions speak of, or null for another family.</summary>
    public string? PositiveClass => Schema.ClassLabels is [_, var positive] ? positive : null;

    /// <summary>The check, if <see cref="SelectOptions.Check"/> asked for one.</summary>
    public SelectionCheck? Check { get; }

    /// <summary>A sentence for each reason to doubt the list.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal ModelSchema Schema { get; }

    internal Family Family { get; }

    /// <summary>The variant of each column. Null if none has a known place.</summary>
    internal Variant?[]? Variants { get; }

    /// <summary>Null if the clusters were given.</summary>
    internal double? ClusterCorrelation { get; }

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => Printing.Continue(table, [.. Check is null ? [] : new[] { SelectionSummary.Checked(Check) }, .. Printing.Warnings(Warnings)]);

    private IEnumerable<string> WarningsOf(Discoveries found)
    {
        if (Check is { IsAboveTarget: true })
        {
            yield return FormattableString.Invariant($"On signals planted in these columns, the false discovery rate was {Check.Fdr}, clearly above {Q}. Ask for a lower rate, or for larger clusters.");
        }

        if (found.RowCorrelation is { Value: var correlation })
        {
            yield return FormattableString.Invariant($"The rows are not independent: the residuals of neighbouring or repeated rows have a correlation of {correlation:F2}, and their features are alike too. Many discoveries can then be false. Take one row for each subject, or their mean; for a series, take differences; or keep a column for the group.");
        }

        if (!found.AllowsForWeakEffects)
        {
            yield return "In data of this size, the p-values allow for the weak effects of only a sample of the features. Where many rows are close relatives, they can be too small.";
        }
    }
}
