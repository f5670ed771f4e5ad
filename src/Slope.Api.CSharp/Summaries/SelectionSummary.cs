using static System.FormattableString;
using static Slope.Printing;

namespace Slope;

/// <summary>The sentences about a selection that the command line and the report share.</summary>
internal static class SelectionSummary
{
    /// <summary>Smaller p-values underflow.</summary>
    private const double LeastPValue = 1e-300;

    public static string Outcome(SelectionResult result)
    {
        string found = result.Discoveries.Count switch
        {
            0 => "No discovery",
            1 => "1 discovery",
            var count => $"{Whole(count)} discoveries",
        };
        return Invariant($"{found} at a false discovery rate of {result.Q}.");
    }

    public static string Setting(SelectionResult result)
    {
        string joined = result.ClusterCorrelation switch
        {
            null => "as given",
            1 => "of copies",
            var cut => Invariant($"joined at a mean |correlation| of {cut}"),
        };
        int kept = result.Schema.Form.Keep.Length;
        string adjusted = kept > 0 ? $", adjusted for {Count(kept, "kept feature")}" : "";
        return $"Tested: {Count(result.Clusters.Sum(cluster => cluster.Columns.Count), "feature")} in {Count(result.Clusters.Count, "cluster")}, {joined}, on {ModelSummary.Source(result.Schema)}{adjusted}.";
    }

    /// <summary>How to read the list, or what came nearest to an empty one.</summary>
    public static string Reading(SelectionResult result)
    {
        if (result.Discoveries.Count == 0)
        {
            FeatureCluster nearest = result.Clusters.MinBy(cluster => cluster.WeightedPValue)!;
            return $"The nearest is '{nearest.Lead}', with a weighted p-value of {PValue(nearest.WeightedPValue)} where {PValue(result.Threshold)} is needed. The weight favours large clusters, and those that the other columns point to. "
                + "Features can predict well together while none is needed beside the others.";
        }

        return "Each discovery says that some member of its cluster matters. The credible set holds that feature at 95%. "
            + $"The effect is the change in {ModelSummary.LinkScale(result.Family, result.Schema)} for one unit of the lead, with a 90% interval.";
    }

    /// <summary>The header and the rows of the table of discoveries: each lead, with its figures.</summary>
    public static (string[] Header, IEnumerable<string[]> Rows) Table(SelectionResult result)
    {
        string[] Placed(string chromosome, string position) => result.Variants is null ? [] : [chromosome, position];
        string[] Row(FeatureCluster found)
        {
            (double estimate, double lower, double upper) = found.Effect.GetValueOrDefault();
            return
            [
                found.Lead, .. Placed(found.Chromosome ?? "", Invariant($"{found.Position}")), SignalSummary.Probability(found.Probability), PValue(found.PValue),
                Number(estimate, 3), Number(lower, 3), Number(upper, 3), Whole(found.Columns.Count),
            ];
        }

        return (["lead", .. Placed("chr", "position"), "probability", "p-value", "effect", "5%", "95%", "cluster"], result.Discoveries.Select(Row));
    }

    public static string Checked(SelectionCheck check) =>
        Invariant($"Check: FDR {check.Fdr} and power {check.Power}, in {check.Runs} runs with {Count(check.Signals, "signal")} of {check.Size} standard errors planted in these columns.");

    public static string PValue(double value) => value < LeastPValue ? "< 1e-300" : Number(value, 2, exponentFrom: 1e6);

    /// <summary>The first members of a cluster besides its lead.</summary>
    public static string Others(FeatureCluster cluster, int most) =>
        List(cluster.Features.Zip(cluster.Columns).Where(member => member.Second != cluster.LeadColumn).Select(member => member.First), most);
}
