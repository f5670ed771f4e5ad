using OxyPlot.Axes;

namespace Slope.Reports;

/// <summary>A logarithmic axis with as many round labels as fit. OxyPlot's own labels only powers of ten, of which a short range has none.</summary>
internal sealed class RoundLogarithmicAxis(bool isWhole) : LogarithmicAxis
{
    private const int MostDecades = 700;
    private const double Rounding = 1e-6;
    private const double ShortRange = 5;

    private static readonly double[] EvenSteps = [0.2, 0.5, 1, 2, 5];

    /// <summary>The leading digits to label, from the finest choice to the coarsest.</summary>
    private static readonly double[][] Mantissas = [[1, 2, 3, 5], [1, 2, 5], [1, 3]];

    public override void GetTickValues(out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
    {
        IEnumerable<double[]> choices = Mantissas.Select(digits => Ticks(digits, 1)).Concat(Enumerable.Range(1, MostDecades).Select(stride => Ticks([1], stride)));
        double[] ticks = [.. (ActualMaximum < ShortRange * ActualMinimum ? EvenTicks() : choices).FirstOrDefault(HaveRoom, []).Where(tick => !isWhole || Math.Abs(tick - Math.Round(tick)) < Rounding)];
        (majorLabelValues, majorTickValues, minorTickValues) = (ticks, ticks, []);
    }

    /// <summary>Even steps, from fine to coarse, for a range so short that the logarithm hardly shows.</summary>
    private IEnumerable<double[]> EvenTicks() =>
        from multiple in EvenSteps
        let step = multiple * Math.Pow(10, Math.Floor(Math.Log10(ActualMaximum - ActualMinimum)))
        select AxisUtilities.CreateTickValues(ActualMinimum, ActualMaximum, step).Where(tick => tick >= ActualMinimum && tick <= ActualMaximum).ToArray();

    private double[] Ticks(double[] digits, int stride)
    {
        int first = (int)Math.Floor(Math.Log10(ActualMinimum));
        return
        [
            .. from decade in Enumerable.Range(first, (int)Math.Ceiling(Math.Log10(ActualMaximum)) - first + 1)
               where decade % stride == 0
               from digit in digits
               let tick = digit * Math.Pow(10, decade)
               where tick >= ActualMinimum && tick <= ActualMaximum
               select tick,
        ];
    }

    private bool HaveRoom(double[] ticks) =>
        ticks.Zip(ticks.Skip(1)).All(pair => Math.Abs(Transform(pair.First) - Transform(pair.Second)) >= (IsHorizontal() ? 14 + Lettering.Width(Wording.Tick(pair.First)) : 22));
}
