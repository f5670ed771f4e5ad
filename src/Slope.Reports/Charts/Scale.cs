using OxyPlot;
using OxyPlot.Axes;

namespace Slope.Reports;

/// <summary>An axis. It covers all of the data, and whatever else it is told to include.</summary>
internal sealed record Scale(string Title, params double[] Includes)
{
    /// <summary>The room beyond the outermost data, as a share of the range.</summary>
    private const double Margin = 0.04;

    /// <summary>A range below this share of its values is one value and rounding.</summary>
    private const double Flat = 1e-7;

    public bool IsLogarithmic { get; init; }

    public bool IsReversed { get; init; }

    /// <summary>Whether only whole numbers have ticks.</summary>
    public bool IsWhole { get; init; }

    /// <summary>The labels of the positions 0, 1, …, in place of numbers.</summary>
    public IReadOnlyList<string>? Labels { get; init; }

    public static Scale Strength { get; } = Log("strength λ (weaker to the right)") with { IsReversed = true };

    public static Scale Log(string title) => new(title) { IsLogarithmic = true };

    /// <summary>A row for each label, from the top down.</summary>
    public static Scale Rows(string title, IReadOnlyList<string> labels) => new(title, -0.7, labels.Count - 0.3) { Labels = labels, IsReversed = true };

    public bool CanShow(double value) => double.IsFinite(value) && (value > 0 || !IsLogarithmic);

    public Axis ToAxis(AxisPosition position, IEnumerable<double> data)
    {
        Axis axis = IsLogarithmic ? new RoundLogarithmicAxis(IsWhole) : new LinearAxis();
        (axis.Minimum, axis.Maximum) = Range([.. data.Concat(Includes).DefaultIfEmpty(1)]);
        (axis.StartPosition, axis.EndPosition) = IsReversed ? (1, 0) : (0, 1);
        (axis.Position, axis.Title, axis.ClipTitle) = (position, Title, false);
        (axis.MajorGridlineStyle, axis.MajorGridlineColor, axis.TicklineColor) = (LineStyle.Solid, OxyColor.Parse("#E8E8E8"), OxyColors.Gray);
        (axis.MinorTickSize, axis.MajorTickSize, axis.AxisTitleDistance, axis.AxisTickToLabelDistance) = (0, 4, position == AxisPosition.Left ? 10 : 6, 3);
        axis.LabelFormatter = Label;
        axis.IntervalLength = position == AxisPosition.Left ? 32 : Math.Max(40, 14 + LongestLabel(axis));
        (axis.MinimumMajorStep, axis.MajorStep) = (IsWhole ? 1 : 0, Labels is null ? double.NaN : 1);
        return axis;
    }

    /// <summary>The width of a label with one digit more than tells the ends apart.</summary>
    private static double LongestLabel(Axis axis)
    {
        double size = Math.Max(Math.Abs(axis.Minimum), Math.Abs(axis.Maximum));
        int digits = 2 + (int)Math.Max(0, Math.Log10(size / (axis.Maximum - axis.Minimum)) + 0.5);
        return Math.Max(Lettering.Width(Wording.Number(axis.Minimum, digits)), Lettering.Width(Wording.Number(axis.Maximum, digits)));
    }

    private string Label(double value) => Labels is null ? Wording.Tick(value) : Labels.ElementAtOrDefault((int)Math.Round(value)) ?? "";

    private (double Low, double High) Range(double[] values)
    {
        (double low, double high) = IsLogarithmic ? (Math.Log(values.Min()), Math.Log(values.Max())) : (values.Min(), values.Max());
        bool isFlat = high - low <= Flat * (IsLogarithmic ? 1 : Math.Abs(high));
        double room = !isFlat ? Margin * (high - low) : IsLogarithmic || high == 0 ? 1 : Math.Abs(high) / 2;

        // An end that was asked for, such as 0 or 1, is kept exactly.
        double Beyond(double end, double by) => !isFlat && Includes.Contains(end) ? end : end + by;
        return IsLogarithmic ? (Math.Exp(low - room), Math.Exp(high + room)) : (Beyond(low, -room), Beyond(high, room));
    }
}
