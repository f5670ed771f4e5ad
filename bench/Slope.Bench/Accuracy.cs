using System.Globalization;

namespace Slope.Bench;

/// <summary>glmnet's worst gap at its default threshold, and its time at a threshold that gives it Slope's gap.</summary>
/// <param name="DefaultGap">The worst relative gap along its default path.</param>
/// <param name="Time">If it was stopped, or never reached that gap, this is less than it needs.</param>
internal sealed record Accuracy(double DefaultGap, PeerTime Time)
{
    public const double Tolerance = 1e-6;

    private const double DefaultThreshold = 1e-7;
    private const int Tries = 3;

    /// <summary>The gap falls as the square root of the threshold, so each try aims at half of the tolerance by that rule.</summary>
    public static Accuracy? Of(Setup setup, string family, Dictionary<string, double[]> arrays)
    {
        if (setup is not { EqualAccuracy: true, Glmnet: { } glmnet })
        {
            return null;
        }

        double[]? Run(double threshold) => glmnet.Ask(family, new Dictionary<string, double[]>(arrays) { ["threshold"] = [threshold] })
            ?.Split(' ').Select(number => double.Parse(number, CultureInfo.InvariantCulture)).ToArray();

        double threshold = DefaultThreshold;
        double[]? last = Run(threshold);
        double defaultGap = last?[1] ?? double.NaN;
        for (int tries = 0; tries < Tries && last is [_, > Tolerance and var gap]; tries++)
        {
            threshold *= Math.Pow(0.5 * Tolerance / gap, 2);
            last = Run(threshold);
        }

        return new Accuracy(defaultGap, new PeerTime(last?[0] ?? glmnet.Limit.TotalSeconds, last is not [_, <= Tolerance]));
    }

    /// <summary>A table's cells: glmnet's default gap, its time at equal accuracy, and Slope's time over that.</summary>
    public string[] Cells(double own) => [$"{DefaultGap:0.0e0}", Time.Prefix + Table.Time(Time.Seconds), Time.RatioOf(own)];

    public static string[] Header(Setup setup) => setup is { EqualAccuracy: true, Glmnet: not null } ? ["glmnet's gap", "glmnet at 1e-6", "Slope ÷ that"] : [];
}
