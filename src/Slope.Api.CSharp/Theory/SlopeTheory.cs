using Slope.Core.Theory;

namespace Slope;

/// <summary>The asymptotic theory: what a penalty will do, what any penalty can do, and which one is best.</summary>
public static class SlopeTheory
{
    /// <summary>Predicts the TPP, FDP and MSE of a penalty whose λ is in the setting's units.</summary>
    /// <exception cref="ArgumentException">The equations have no solution; the message says what to change.</exception>
    public static TheoryPrediction Predict(TheorySetting setting, Penalty penalty)
    {
        ArgumentNullException.ThrowIfNull(penalty);
        return new(PredictionModule.ofPenalty(ValueOf(setting), penalty.Value).OrThrow());
    }

    /// <summary>Predicts from a normalized penalty, whose strength is α. The calibration finds its λ.</summary>
    /// <exception cref="ArgumentException">There is no fixed point, or no positive λ; the message says what to change.</exception>
    public static TheoryPrediction PredictNormalized(TheorySetting setting, Penalty normalized)
    {
        ArgumentNullException.ThrowIfNull(normalized);
        return new(PredictionModule.ofNormalized(ValueOf(setting), normalized.Value).OrThrow());
    }

    private static Setting ValueOf(TheorySetting setting) => (setting ?? throw new ArgumentNullException(nameof(setting))).Value;
}
