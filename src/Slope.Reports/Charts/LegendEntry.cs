using OxyPlot;

namespace Slope.Reports;

/// <summary>What stands for a series in a legend.</summary>
[Flags]
internal enum Swatch
{
    None = 0,
    Line = 1,
    Marker = 2,
    Area = 4,
}

internal sealed record LegendEntry(string Name, Pen Pen, Swatch Swatch)
{
    private const double LineLength = 34;
    private const double Gap = 6;
    private const double Square = 14;

    public double Width => SwatchWidth + Gap + Lettering.Width(Name);

    private double SwatchWidth => Swatch.HasFlag(Swatch.Line) ? LineLength : Square;

    /// <summary>One entry for each name and colour, with all the ways in which it was drawn.</summary>
    public static IEnumerable<LegendEntry> Merge(IEnumerable<LegendEntry> entries) =>
        entries.GroupBy(entry => (entry.Name, entry.Pen.Colour)).Select(same => same.Aggregate((first, other) => first with { Swatch = first.Swatch | other.Swatch }));

    public void Draw(IRenderContext canvas, double left, double middle)
    {
        const EdgeRenderingMode Edges = EdgeRenderingMode.Automatic;
        if (Swatch.HasFlag(Swatch.Area))
        {
            canvas.DrawRectangle(new OxyRect(left, middle - (Square / 2), Square, Square), Pen.Colour, OxyColors.Gray, 0.8, Edges);
        }

        if (Swatch.HasFlag(Swatch.Line))
        {
            canvas.DrawLine([new(left, middle), new(left + LineLength, middle)], Pen.Colour, Pen.Width, Edges, Pen.Dashes);
        }

        if (Swatch.HasFlag(Swatch.Marker))
        {
            canvas.DrawMarker(new ScreenPoint(left + (SwatchWidth / 2), middle), Pen.Marker, null, Math.Max(Pen.MarkerSize, 3), Pen.Colour, Pen.MarkerStroke, 1.3, Edges);
        }

        canvas.DrawText(new ScreenPoint(left + SwatchWidth + Gap, middle), Name, OxyColors.Black, null, Lettering.Size, verticalAlignment: VerticalAlignment.Middle);
    }
}
