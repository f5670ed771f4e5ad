using MathNet.Numerics.Statistics;
using Slope.Core;
using Slope.Core.CrossValidation;
using Slope.Core.Fitting;

namespace Slope;

/// <summary>The core's reasons for doubt, in words.</summary>
internal static class Cautions
{
    public const string OfSplits =
        "No real rows were held out. Scores from splits of the statistics rest on the panel, and with a small one they can be far too good. Measure the model on a cohort before you quote its accuracy.";

    public static IEnumerable<string> OfData(Dataset data, FitJob job)
    {
        if (Exposure.lacksLogarithm(job.Settings, job.Data))
        {
            yield return $"{Offset(data, "The")} looks like an exposure whose logarithm was not taken: its logarithm explains the response far better. "
                + "An offset is added to the logarithm of the mean, so ReadOptions.Offset (or DatasetOptions.Offsets) must hold log(exposure).";
        }
    }

    /// <summary>Such a class is often a misspelt label.</summary>
    public static IEnumerable<string> OfClasses(Dataset data, SlopeModel model) =>
        model.ClassLabels.Count == 0 || (model.Family == Family.Binomial && ClassCoding.HoldsProportions(data)) ? [] :
        from rows in Enumerable.Range(0, data.Rows).Where(row => data.Weights?[row] != 0).GroupBy(row => data.Response![row])
        where rows.Count() == 1
        select $"The class '{ClassCoding.LabelOf(data, rows.Key)}' has only one row, {data.RowName(rows.First())}, so the scores cannot show how well it is predicted. Check its label, or merge it with another class.";

    public static IEnumerable<string> OfTuning(Dataset data, TuningResult result) => result.Cautions.Select(caution => caution switch
    {
        Caution.WildFeature outlier => Outlier(data, result, outlier.row, $"the column '{data.FeatureNames[outlier.column]}'", data.Column(outlier.column)[outlier.row]),
        Caution.WildOffset outlier => Outlier(data, result, outlier.row, Offset(data, "the"), data.Offsets![outlier.row]),
        Caution.WildResponse outlier => ResponseOutlier(data, result, outlier.row),
        Caution.AlikeNeighbours alike =>
            $"Neighbouring rows are alike: their residuals have a correlation of {Number(alike.correlation, 2)}. Folds that mix them make the scores too good, and can make unrelated features look useful. "
            + "If the rows are a series in time, set ReadOptions.Order (or DatasetOptions.Order). If they come in groups, set TuneOptions.FoldLabels.",
        Caution.UnscoredFolds folds => FormattableString.Invariant($"{folds.count} of the folds have {(data.Events is null ? "one class only, so they have no AUC" : "no event with a later row, so they have no concordance")} and were not scored. Fewer folds, or the deviance, would use every row."),
        _ => "The model is not relaxed. The best scores are at strengths where some fold has no relaxed fit, because its features separate the response or are too many. So the penalized fit was scored and kept.",
    });

    /// <summary>Of several responses, it names the one that lies most standard deviations from its mean.</summary>
    private static string ResponseOutlier(Dataset data, TuningResult result, int row)
    {
        double Distance(IReadOnlyList<double> values) => Math.Abs(values[row] - values.Mean()) / values.PopulationStandardDeviation();
        (string? name, IReadOnlyList<double> values) = data.Responses.Count == 0 ? (data.TargetName, data.Value.Y) : data.ResponseNames.Zip(data.Responses).MaxBy(response => Distance(response.Second));
        return Outlier(data, result, row, name is null ? "the response" : $"the response '{name}'", values[row]);
    }

    private static string Outlier(Dataset data, TuningResult result, int row, string column, double value) =>
        $"One row is behind wild held-out scores: {data.RowName(row)}, where {column} is {Number(value, 6)}, far outside the other rows' values. "
        + (result.Tuned.FoldOf[row] < 0 ? "It was fitted, but left out of the scores. " : "It may have spoiled the choice. ")
        + "Mend the cell or leave the row out, or set ReadOptions.MissingMarkers if that value marks a missing one.";

    private static string Offset(Dataset data, string article) => data.OffsetName is { } name ? $"{article} offset '{name}'" : $"{article} offset";

    private static string Number(double value, int digits) => Printing.Number(value, digits, exponentFrom: 1e9);
}
