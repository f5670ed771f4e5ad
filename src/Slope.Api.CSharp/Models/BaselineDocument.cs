using Slope.Core;

namespace Slope;

/// <summary>A Cox model's baseline hazard, as a model file holds it.</summary>
internal sealed record BaselineDocument(double[] Times, double[] LogCumulativeHazards, double LastTime)
{
    public static BaselineDocument Of(BaselineHazard hazard) => new(hazard.Times, hazard.LogHazards, hazard.LastTime);

    public BaselineHazard ToHazard()
    {
        const double Rounding = 1e-9;
        bool isWhole = Times.Length > 0 && Times.Length == LogCumulativeHazards.Length
            && Times.Concat(LogCumulativeHazards).Append(LastTime).All(double.IsFinite)
            && Times[0] >= 0 && Times[^1] <= LastTime
            && Enumerable.Range(1, Times.Length - 1).All(step => Times[step] > Times[step - 1] && LogCumulativeHazards[step] > LogCumulativeHazards[step - 1] - Rounding);
        return isWhole ? new BaselineHazard(Times, LogCumulativeHazards, LastTime) : throw new ArgumentException("its baseline needs a finite, rising hazard at each of its rising times.");
    }
}
