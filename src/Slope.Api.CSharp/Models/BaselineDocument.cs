using Slope.Core;

namespace Slope;

/// <summary>A Cox model's baseline hazard, as a model file holds it. A stratum without events has no steps.</summary>
internal sealed record BaselineDocument(double[] Times, double[] LogCumulativeHazards, double LastTime)
{
    public static BaselineDocument Of(BaselineHazard hazard) => new(hazard.Times, hazard.LogHazards, hazard.LastTime);

    public BaselineHazard ToHazard()
    {
        const double Rounding = 1e-9;
        bool isWhole = Times.Length == LogCumulativeHazards.Length
            && Times.Concat(LogCumulativeHazards).Append(LastTime).All(double.IsFinite)
            && Times.Append(LastTime).All(time => time >= 0 && time <= LastTime)
            && Enumerable.Range(0, Times.Length).Skip(1).All(step => Times[step] > Times[step - 1] && LogCumulativeHazards[step] > LogCumulativeHazards[step - 1] - Rounding);
        return isWhole ? new BaselineHazard(Times, LogCumulativeHazards, LastTime) : throw new ArgumentException("its baseline needs a finite, rising hazard at each of its rising times.");
    }
}

/// <summary>From version 3 on: one stratum of a Cox model.</summary>
internal sealed record StratumDocument(string Name, BaselineDocument Baseline);
