using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;
using MathNet.Numerics.Statistics;

namespace Slope.Bench;

internal enum Effects
{
    Normal,
    Equal,

    /// <summary>Student's t with 3 degrees of freedom.</summary>
    Heavy,
}

/// <summary>A number of effects with random signs, which together explain a share of the variance beside noise of variance 1.</summary>
internal sealed record PlantedSignal(int Count, Effects Sizes, double Explained, Noise Noise = Noise.Gaussian)
{
    /// <summary>The coefficients, the linear predictor and the response.</summary>
    public (double[] Truth, double[] Linear, double[] Response) Draw(Trial trial, Random random)
    {
        double[] truth = new double[trial.Columns.Length];
        foreach (int feature in Enumerable.Range(0, truth.Length).OrderBy(_ => random.Next()).Take(Count).ToArray())
        {
            truth[feature] = Sizes switch
            {
                Effects.Normal => Normal.Sample(random, 0, 1),
                Effects.Equal => (2 * random.Next(2)) - 1,
                _ => StudentT.Sample(random, 0, 1, 3),
            };
        }

        // The logistic distribution's deviation stands in for σ.
        double sigma = Noise is Noise.Classes or Noise.RareClass ? Math.PI / Math.Sqrt(3) : 1;
        double scale = Count == 0 ? 0 : sigma * Math.Sqrt(Explained / (1 - Explained)) / trial.Combine(truth).PopulationStandardDeviation();
        truth = Array.ConvertAll(truth, effect => scale * effect);
        double[] linear = trial.Combine(truth);
        return (truth, linear, trial.Respond(linear, Noise, random));
    }

    public override string ToString() => Count == 0 ? $"none, {Noise} noise" : $"{Count} {Sizes}, {Explained}{(Noise == Noise.Gaussian ? "" : $", {Noise}")}";
}

/// <summary>One planted response, with what the learned signal says of it and of the lasso at 2σ/√n.</summary>
internal sealed record SignalTrial(double[] Truth, Dataset Data, double Explained, double Sigma, SignalResult Signal, SlopeModel Fit, InferenceResult? Inference)
{
    public int[] Signals { get; } = [.. Enumerable.Range(0, Truth.Length).Where(feature => Truth[feature] != 0)];

    public int[] Sure => [.. Enumerable.Range(0, Truth.Length).Where(feature => Signal.Features[feature].Probability > 0.9)];

    public (double Fdp, double Power) Rates => Trial.Score(Signals, [.. Fit.Support.Select(feature => new[] { feature })]);

    public static SignalTrial Run(Trial trial, PlantedSignal planted, int seed)
    {
        // Neighbouring seeds of System.Random give related streams, which would make the runs dependent.
        var random = new Xoshiro256StarStar(seed, threadSafe: false);
        bool hasClasses = planted.Noise is Noise.Classes or Noise.RareClass;
        (double[] truth, double[] linear, double[] response) = planted.Draw(trial, random);
        Dataset data = Dataset.FromColumns(trial.Columns, response);
        Family family = hasClasses ? Family.Binomial : Family.Gaussian;
        SignalResult signal = SlopeSignal.Learn(data, new SignalOptions { Family = family, Seed = seed });

        // The residuals of two classes have a deviation of about 0.4.
        SlopeModel fit = SlopeRegression.Fit(data, Penalty.Lasso((hasClasses ? 0.8 : 2) / Math.Sqrt(trial.Rows)), new FitOptions { Family = family });

        // Uneven noise has no set variance, so it is measured.
        double noise = planted.Noise is Noise.ByColumn or Noise.ByRow ? data.Response!.Zip(linear, (y, mean) => y - mean).RootMeanSquare() : 1;
        double variance = linear.PopulationVariance();
        double explained = hasClasses ? 4 * linear.Select(value => 1 / (1 + Math.Exp(-value))).PopulationVariance() : variance / (variance + (noise * noise));
        return new SignalTrial(truth, data, explained, noise, signal, fit, hasClasses ? null : SlopeInference.EstimateWith(signal, fit, data));
    }

    /// <summary>The share of some features whose 95% interval covers the truth.</summary>
    public double Coverage(IEnumerable<int> features) => Inference is null ? double.NaN : features
        .Select(feature => Inference.Features[feature].Lower <= Truth[feature] && Truth[feature] <= Inference.Features[feature].Upper ? 1.0 : 0)
        .Mean();
}
