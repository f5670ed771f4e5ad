using OxyPlot;

namespace Slope.Reports;

/// <summary>Plots in a grid under one legend. The legend is outside the axes, so it hides no data.</summary>
internal sealed record Sheet(params IReadOnlyList<Plot> Plots)
{
    private const double Inset = 12;
    private const double LegendRow = 22;
    private const double LegendSpacing = 22;
    private const int WrapsTried = 16;

    /// <summary>Plots above one another share this left margin, which has room for labels such as 0.003.</summary>
    private const double AlignedMargin = 60;

    public double Width { get; init; } = 860;

    public double RowHeight { get; init; } = 360;

    /// <summary>The plots of a shorter last row are widened to fill it.</summary>
    public int Columns { get; init; } = Plots.Count;

    /// <summary>Draws the plots, which cannot be drawn again.</summary>
    public Chart ToChart(string name, string title, string caption)
    {
        var canvas = new SvgCanvas();
        double top = DrawLegend(canvas);
        foreach (Plot[] row in Plots.Chunk(Columns))
        {
            foreach ((int column, Plot plot) in row.Index())
            {
                plot.Draw(canvas, new OxyRect(column * Width / row.Length, top, Width / row.Length, RowHeight), Columns < Plots.Count ? AlignedMargin : double.NaN);
            }

            top += RowHeight;
        }

        return new Chart(name, title, caption, canvas.ToDocument(title, Width, top));
    }

    private static double Length(IEnumerable<LegendEntry> row) => row.Sum(entry => entry.Width + LegendSpacing) - LegendSpacing;

    private static List<List<LegendEntry>> Wrap(LegendEntry[] entries, double width)
    {
        List<List<LegendEntry>> rows = [];
        foreach (LegendEntry entry in entries)
        {
            if (rows.Count == 0 || Length([.. rows[^1], entry]) > width)
            {
                rows.Add([]);
            }

            rows[^1].Add(entry);
        }

        return rows;
    }

    /// <summary>Draws the entries in centred rows, and returns the height that they take.</summary>
    private double DrawLegend(SvgCanvas canvas)
    {
        LegendEntry[] entries = [.. LegendEntry.Merge(Plots.SelectMany(plot => plot.Legend))];

        // The narrowest wrap that needs no more rows than the widest has rows of about one length.
        double widest = Width - (2 * Inset);
        int count = Wrap(entries, widest).Count;
        List<List<LegendEntry>> rows = Spacing.Steps(widest / 2, widest, WrapsTried).Select(width => Wrap(entries, width)).First(wrapped => wrapped.Count == count);
        foreach ((int index, List<LegendEntry> row) in rows.Index())
        {
            double left = (Width - Length(row)) / 2;
            foreach (LegendEntry entry in row)
            {
                entry.Draw(canvas, left, (Inset / 2) + ((index + 0.5) * LegendRow));
                left += entry.Width + LegendSpacing;
            }
        }

        return (Inset / 2) + (rows.Count * LegendRow);
    }
}
