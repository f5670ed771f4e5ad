using Slope.Core;
using Slope.Core.CrossValidation;

namespace Slope;

/// <summary>
/// How well a model predicts some rows, by the metrics of cross-validation and with the rows' weights. A score is null if it does not
/// suit the model's family, or if the rows do not define it, as rows of one class have no AUC.
/// </summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class TestScore
{
    internal TestScore(SlopeModel model, Dataset data)
    {
        double[] observed = ObservedResponse.Of(data, model);
        double[] linear = Predictions.LinearWithOffsets(model, data);
        model.Linear.Means(linear, data.RowName).OrThrow();

        // The scores read no feature, so one column of zeros stands for them all.
        Core.Data rows = new Dataset(MatrixModule.ofColumnMajor(data.Rows, new double[data.Rows]).OrThrow(), data.Responses.Count > 0 ? null : observed, new DatasetOptions
        {
            Responses = data.Responses.Count > 0 ? [.. data.Responses.Select(values => values.ToArray())] : null,
            Weights = data.Weights,
            Offsets = data.Offsets,
            Events = data.Events,
            Entries = data.Entries,
            Strata = data.Strata,
            RowName = data.RowName,
        }).Value;
        TestSet.Check(model.Fit.Family, rows).OrThrow();
        var test = new TestSet(model.Fit.Family, rows, linear);
        double? Of(Metric metric) => test.Score(metric.ToCore()).ToNullable();
        (Rows, Explained) = (test.Rows, test.Explained.ToNullable());
        (Deviance, Mse, Mae) = (Of(Metric.Deviance), Of(Metric.Mse), Of(Metric.Mae));
        (Accuracy, Auc, Concordance) = (Of(Metric.Accuracy), Of(Metric.Auc), Of(Metric.Concordance));
    }

    /// <summary>The number of rows whose weight is not zero.</summary>
    public int Rows { get; }

    /// <summary>
    /// The share of the deviance that the model explains, against the best constant prediction for these rows and their offsets: R² for
    /// least squares. It can be negative.
    /// </summary>
    public double? Explained { get; }

    /// <summary>The mean deviance. A Cox model's comes from the partial likelihood of these rows alone.</summary>
    public double? Deviance { get; }

    /// <summary>The mean squared error, summed over several classes or responses. For classes it is the Brier score.</summary>
    public double? Mse { get; }

    /// <summary>The mean absolute error, summed in the same way.</summary>
    public double? Mae { get; }

    /// <summary>The share of the rows whose likeliest class is the observed one.</summary>
    public double? Accuracy { get; }

    /// <summary>The area under the ROC curve. For several classes it is the mean of each against the rest.</summary>
    public double? Auc { get; }

    /// <summary>Harrell's concordance of a Cox model.</summary>
    public double? Concordance { get; }

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString()
    {
        (string Name, double? Value)[] scores = [("deviance", Deviance), ("mse", Mse), ("mae", Mae), ("accuracy", Accuracy), ("auc", Auc), ("concordance", Concordance)];
        return Printing.Lines(
        [
            $"{Printing.Count(Rows, "row")}{(Explained is { } share ? $"; the model explains {Printing.Percent(share)}" : "")}",
            .. Printing.Table(scores.Where(score => score.Value is not null).Select(score => new[] { score.Name, Printing.Number(score.Value) })),
        ]);
    }
}
