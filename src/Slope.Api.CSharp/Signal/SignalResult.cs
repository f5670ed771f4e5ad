using Slope.Core.Posterior;

namespace Slope;

/// <summary>What a response says of the signal behind it. Every interval is a 90% one.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class SignalResult
{
    internal SignalResult(LearnedSignal value, FitJob job)
    {
        (Value, Schema, Family) = (value, job.Schema, FamilyChoice.Of(job.Settings.Family).Family);
        Features = [.. Schema.Names.Zip(value.Probabilities, value.Effects).Select(one => new FeatureSignal(one.First, one.Second, new CredibleInterval(one.Third)))];
        Warnings = [.. SignalSummary.Warnings(this)];
    }

    /// <summary>How many features have an effect.</summary>
    public CredibleInterval Signals => new(Value.Signals);

    /// <summary>The share that they explain of the variance that the kept features leave in the response. For survival times it is that on the scale of the log hazard.</summary>
    public CredibleInterval Explained => new(Value.Explained);

    /// <summary>The standard deviation of the noise, or null unless the response is a number.</summary>
    public CredibleInterval? Sigma => Value.Sigma is { } sigma ? new CredibleInterval(sigma.Value) : null;

    /// <summary>Each of the p features, in their order.</summary>
    public IReadOnlyList<FeatureSignal> Features { get; }

    /// <summary>The probability that the effects are of similar size. It is 0.46 before any data are seen.</summary>
    public double SimilarSizes => Value.SimilarSizes;

    /// <summary>
    /// The share of the best lasso's estimation error that the best two levels save under <see cref="Setting"/>, by the paper's theory.
    /// It is null unless a numeric response shows a signal, and has the rows to tell its size.
    /// </summary>
    public double? TwoLevelGain => Value.TwoLevelGain.ToNullable();

    /// <summary>Whether the chains agree. If not, every figure is in doubt, and more <see cref="SignalOptions.Iterations"/> may help.</summary>
    public bool Converged => Value.Converged;

    /// <summary>The iterations that each chain ran.</summary>
    public int Iterations => Value.Iterations;

    /// <summary>A sentence for each reason to doubt the result, or for what the data cannot tell.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The learned ε, σ and prior, on independent columns and in a fit's units. It is null unless the response is a number, and also if the estimated count is 0.</summary>
    public TheorySetting? Setting => Value.Setting is { IsOk: true } learned ? CoreValues.Setting(learned.ResultValue) : null;

    /// <summary>The class whose log-odds the effects speak of, or null for another family.</summary>
    public string? PositiveClass => Schema.ClassLabels is [_, var positive] ? positive : null;

    internal LearnedSignal Value { get; }

    internal ModelSchema Schema { get; }

    internal Family Family { get; }

    /// <summary>How many checkpoints were read from <see cref="SignalOptions.Folder"/>.</summary>
    internal int ReusedCheckpoints { get; init; }

    internal bool ShowsSignal => Value.ShowsSignal;

    /// <summary>The rows that have a weight, or the sum of whole weights for two classes.</summary>
    internal int Observations => Value.Rows;

    internal double RHat => Value.Agreement.RHat;

    /// <summary>The sorted sizes of the effects in the draws, on standardized columns.</summary>
    internal IReadOnlyList<double> Sizes => Value.Sizes;

    /// <summary>The features that may have an effect, from the likeliest down.</summary>
    internal int[] Ranking => Value.Ranking;

    internal string Printed => ToString();

    /// <summary>The FDP and the TPP of the features that a model selects, not counting kept ones.</summary>
    /// <param name="model">A model of the same features, with the same ones kept.</param>
    /// <exception cref="ArgumentException">The model has other features, or keeps others.</exception>
    public SelectionRates RatesOf(SlopeModel model)
    {
        CheckMatches(model);
        return RatesOf(model.Support);
    }

    /// <summary>A short summary.</summary>
    public override string ToString() => Printing.Continue(Value.Describe(feature => Features[feature].Name), Printing.Warnings(Warnings));

    internal SelectionRates RatesOf(IEnumerable<int> features) => new(Value.Posterior.Rates(features));

    internal void CheckMatches(SlopeModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (!model.FeatureNames.SequenceEqual(Schema.Names) || !model.Schema.Form.Keep.SequenceEqual(Schema.Form.Keep))
        {
            throw new ArgumentException("The signal was learned with other features than the model's, or with others kept.", nameof(model));
        }

        if (model.Schema.TargetName is { } target && Schema.TargetName is { } own && target != own)
        {
            throw new ArgumentException($"The signal is that of '{own}', but the model predicts '{target}'.", nameof(model));
        }
    }
}
