using Slope.Core.Discovery;

namespace Slope;

/// <summary>The discoveries at a false discovery rate, and the evidence for every cluster.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class SelectionResult
{
    /// <summary>The method's name, for output.</summary>
    internal const string Method = "cluster score tests with weighted Benjamini-Hochberg";

    // Written at once: keeping the core's discoveries to write it later would keep the data alive.
    private readonly string table;

    internal SelectionResult(Discoveries found, PlantedCheck? check, ModelSchema schema)
    {
        (Q, Threshold, Schema) = (found.Q, found.Threshold, schema);
        table = found.Describe(column => schema.Names[column]);
        ClusterCorrelation = found.Settings.Groups is null ? found.Cut : null;
        Clusters = [.. found.Clusters.Select(cluster => new FeatureCluster(cluster, schema.Names))];
        Discoveries = [.. found.Found.Select(cluster => new FeatureCluster(cluster, schema.Names))];
        Check = check is null ? null : new SelectionCheck(check);
        Warnings = [.. WarningsOf(found)];
    }

    /// <summary>The false discovery rate that was asked for.</summary>
    public double Q { get; }

    /// <summary>The discoveries, with the smallest p-value first.</summary>
    public IReadOnlyList<FeatureCluster> Discoveries { get; }

    /// <summary>All clusters, in the order of their first columns. Constant and kept features are in none.</summary>
    public IReadOnlyList<FeatureCluster> Clusters { get; }

    /// <summary>The largest weighted p-value that makes a discovery.</summary>
    public double Threshold { get; }

    /// <summary>The class whose probability the directions speak of, or null for least squares.</summary>
    public string? PositiveClass => Schema.ClassLabels is [_, var positive] ? positive : null;

    /// <summary>The check, if <see cref="SelectOptions.Check"/> asked for one.</summary>
    public SelectionCheck? Check { get; }

    /// <summary>A sentence for each reason to doubt the list.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal ModelSchema Schema { get; }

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

        if (!found.AllowsForWeakEffects)
        {
            yield return "With over 5,000 rows and over 5,000 features, the tests do not allow for a background of many weak effects. Where there is one, as with relatives in genetic data, the false discovery rate can be higher.";
        }
    }
}
