using System.Diagnostics;

namespace Slope.Bench;

/// <summary>Times warm work.</summary>
internal sealed record Clock(bool UsesCpuTime)
{
    private const int LeastRuns = 3;

    /// <summary>Long enough for the runtime to optimize what it has found to be hot.</summary>
    private static readonly TimeSpan Spell = TimeSpan.FromSeconds(0.7);

    /// <summary>The median of the runs in one spell, after a spell of warming up.</summary>
    public double Seconds(Action work)
    {
        Runs(work, 1);
        return Median(Runs(work, LeastRuns));
    }

    public static double Median(IReadOnlyCollection<double> values) => values.Order().ElementAt(values.Count / 2);

    private List<double> Runs(Action work, int least)
    {
        List<double> times = [];
        while (times.Count < least || times.Sum() < Spell.TotalSeconds)
        {
            double start = Now();
            work();
            times.Add(Now() - start);
        }

        return times;
    }

    private double Now() => UsesCpuTime ? Environment.CpuUsage.TotalTime.TotalSeconds : (double)Stopwatch.GetTimestamp() / Stopwatch.Frequency;
}
