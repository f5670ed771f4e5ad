using Slope.Core;

namespace Slope;

// Predictions for many rows at once.
public sealed partial class SlopeModel
{
    private DatasetOptions Unnamed => new() { FillMissingWithMeans = FillsMissingWithMeans };

    /// <summary>The mean of each row, its relative risk, or the probability of the positive class. Each row has all p features, in order.</summary>
    public double[] Predict(double[,] rows) => Predict(Dataset.FromRows(rows, null, Unnamed));

    /// <inheritdoc cref="Predict(double[,])"/>
    public double[] Predict(IReadOnlyList<double[]> rows) => rows is [] ? [] : Predict(Dataset.FromRows(rows, null, Unnamed));

    /// <summary>
    /// The mean of each row, its relative risk, or the probability of the positive class. Named features are matched by name, and only
    /// those in <see cref="Support"/> are needed. A missing value takes the feature's mean in the fitted rows. Far outside the range
    /// that it saw, a blend follows a feature only with the slope that all of its members agree on.
    /// </summary>
    public double[] Predict(Dataset data)
    {
        RequireOneOutput();
        return Array.ConvertAll(Predictions.Means(this, data), means => means[0]);
    }

    /// <summary>Each row's linear predictor, with any offset: its log odds, log mean or log relative risk, or its mean for least squares.</summary>
    /// <param name="data">The rows, as for <see cref="Predict(Dataset)"/>.</param>
    /// <param name="output">For a model of several classes or responses: the index of one of them.</param>
    public double[] PredictLink(Dataset data, int? output = null)
    {
        int chosen = Chosen(output);
        return Predictions.LinearWithOffsets(this, data).AsSpan(chosen * data.Rows, data.Rows).ToArray();
    }

    /// <summary>How well the model predicts rows that it was not fitted to. They need their response, and any weights, offsets and events.</summary>
    public TestScore Score(Dataset test) => new(this, test ?? throw new ArgumentNullException(nameof(test)));

    /// <summary>
    /// Each row's score from the penalized features alone, such as a polygenic score: its linear predictor without the intercept, the
    /// kept features and any offset, none of which the data needs. There is one score for each class of a multinomial model, or for each response.
    /// </summary>
    public double[] PredictWithoutCovariates(Dataset data, int classIndex = 0)
    {
        ArgumentNullException.ThrowIfNull(data);
        CheckClass(classIndex);
        return ScoresWithoutCovariates(data).AsSpan(classIndex * data.Rows, data.Rows).ToArray();
    }

    /// <summary>For each row, the mean of each of <see cref="ResponseNames"/>.</summary>
    public double[][] PredictResponses(Dataset data) =>
        Schema.ResponseNames.Count > 0 ? Predictions.Means(this, data) : throw HasOneResponse();

    /// <summary>For each row, the probability of each of <see cref="ClassLabels"/>.</summary>
    public double[][] PredictProbabilities(Dataset data) =>
        Fit.Family.IsMultinomial ? Predictions.Means(this, data)
        : PositiveClass is not null ? Array.ConvertAll(Predict(data), positive => new[] { 1 - positive, positive })
        : throw HasNoClasses();

    /// <summary>
    /// For each row, a Cox model's probability of no event up to and at each of the times. Beyond the last time of the fitted rows
    /// it stays at its last value. A model with strata needs the rows' <see cref="DatasetOptions.Strata"/>.
    /// </summary>
    public double[][] PredictSurvival(Dataset data, IReadOnlyList<double> times)
    {
        ArgumentNullException.ThrowIfNull(times);
        if (Baselines.Length == 0)
        {
            throw new InvalidOperationException($"A {Family} model has no survival curves. Use {nameof(Predict)}.");
        }

        double[] risks = Predict(data);
        double[][] curves = new double[risks.Length][];
        foreach (IGrouping<BaselineHazard, int> stratum in Predictions.Baselines(this, data).Index().GroupBy(row => row.Item, row => row.Index))
        {
            foreach ((int row, double[] curve) in stratum.Zip(Survival.ofRisks(stratum.Key, [.. times], [.. stratum.Select(row => risks[row])]).OrThrow()))
            {
                curves[row] = curve;
            }
        }

        return curves;
    }

    /// <summary>The likeliest class of each row.</summary>
    public string[] PredictClasses(Dataset data) =>
        Array.ConvertAll(PredictProbabilities(data), Likeliest);

    /// <summary>A warning for each column in which new rows are far outside the range that the model saw, or have a level that it has not seen. A model saved in format 1 has no ranges.</summary>
    public IReadOnlyList<string> FindWarnings(Dataset data) => Extrapolation.Warnings(this, data ?? throw new ArgumentNullException(nameof(data)));

    /// <summary>The linear predictors of the penalized terms alone, one output after another.</summary>
    internal double[] ScoresWithoutCovariates(Dataset data) => Predictions.Linear(WithoutCovariates(), data, null);

    internal string Likeliest(double[] probabilities) => Schema.ClassLabels[Array.IndexOf(probabilities, probabilities.Max())];

    /// <summary>The output that a caller asks for, who must name one if there are several.</summary>
    internal int Chosen(int? output) =>
        output is null && HasSeveralOutputs ? throw new ArgumentException($"The model has a value for each of {Printing.List(Schema.OutputNames, 5)}. Give the index of one as the output.", nameof(output))
        : (uint)(output ?? 0) < Fit.Intercepts.Length ? output ?? 0
        : throw new ArgumentOutOfRangeException(nameof(output), output, $"The model has {Printing.Count(Fit.Intercepts.Length, "output")}, counted from 0.");

    internal void RequireOneOutput() => OnlyOutput("a prediction", Schema.ResponseNames.Count > 0 ? nameof(PredictResponses) : nameof(PredictProbabilities));

    private static InvalidOperationException HasOneResponse() => new($"The model has one response. Use {nameof(Predict)}.");

    private InvalidOperationException HasNoClasses() => new($"A {Family} model has no classes. Use {nameof(Predict)}.");
}
