using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Slope.Reports;

/// <summary>One pair of axes and what is drawn on them, in order. A series with a name goes in the legend.</summary>
internal sealed class Plot
{
    private const byte BandOpacity = 45;

    private readonly PlotModel model;
    private readonly Scale x;
    private readonly Scale y;
    private readonly List<double> xs = [];
    private readonly List<double> ys = [];

    public Plot(Scale x, Scale y, string? title = null)
    {
        (this.x, this.y) = (x, y);
        model = new PlotModel
        {
            Title = title,
            TitleFontSize = Lettering.Size,
            TitlePadding = 3,
            ClipTitle = false,
            DefaultFontSize = Lettering.Size,
            PlotAreaBorderColor = OxyColors.Gray,
            Padding = new OxyThickness(8, 8, 16, 8),
        };
    }

    public List<LegendEntry> Legend { get; } = [];

    /// <summary>A line, which has a gap wherever there is no value.</summary>
    public Plot Line(string? name, Pen pen, IEnumerable<(double X, double? Y)> points)
    {
        var series = new LineSeries { Color = pen.Colour, StrokeThickness = pen.Width, Dashes = pen.Dashes, LineStyle = LineStyle.Solid, MinimumSegmentLength = 0.5 };
        series.Points.AddRange(points.Select(point => Place(point.X, point.Y)));
        return Add(series, name, pen, series.Points.Exists(point => point.IsDefined()) ? Swatch.Line : Swatch.None);
    }

    public Plot Line(string? name, Pen pen, IEnumerable<(double X, double Y)> points) => Line(name, pen, points.Select(point => (point.X, (double?)point.Y)));

    public Plot Points(string? name, Pen pen, IEnumerable<(double X, double Y)> points)
    {
        var series = new ScatterSeries { MarkerType = pen.Marker, MarkerSize = pen.MarkerSize, MarkerFill = pen.Colour, MarkerStroke = pen.MarkerStroke, MarkerStrokeThickness = 1.3 };
        series.Points.AddRange(points.Select(point => Place(point.X, point.Y)).Where(point => point.IsDefined()).Select(point => new ScatterPoint(point.X, point.Y)));
        return Add(series, name, pen, series.Points.Count > 0 ? Swatch.Marker : Swatch.None);
    }

    public Plot LineWithPoints(string? name, Pen pen, IReadOnlyList<(double X, double Y)> points) => Line(name, pen, points).Points(name, pen, points);

    /// <summary>Separate strokes, such as error bars.</summary>
    public Plot Segments(string? name, Pen pen, IEnumerable<(double X0, double Y0, double X1, double Y1)> segments) =>
        Line(name, pen with { Dashes = null }, segments.SelectMany(segment => new (double, double?)[] { (segment.X0, segment.Y0), (segment.X1, segment.Y1), (segment.X1, null) }));

    /// <summary>A pale band around a line.</summary>
    public Plot Band(Pen pen, IEnumerable<(double X, double Low, double High)> points) => Region(null, pen.Translucent(BandOpacity), points);

    /// <summary>The area between two curves, behind the lines.</summary>
    public Plot Region(string? name, Pen pen, IEnumerable<(double X, double Low, double High)> points)
    {
        (DataPoint Low, DataPoint High)[] edges = [.. points.Select(point => (Place(point.X, point.Low), Place(point.X, point.High))).Where(edge => edge.Item1.IsDefined() && edge.Item2.IsDefined())];
        var polygon = new PolygonAnnotation { Fill = pen.Colour, StrokeThickness = 0, Layer = AnnotationLayer.BelowSeries, MinimumSegmentLength = 0.5 };
        polygon.Points.AddRange([.. edges.Select(edge => edge.Low), .. edges.Select(edge => edge.High).Reverse()]);
        return edges.Length < 2 ? this : Add(polygon, name, pen, Swatch.Area);
    }

    public Plot VerticalRule(string? name, Pen pen, double? at) =>
        at is { } value && Covers(x, xs, value) ? Add(new Rule(pen, value, isVertical: true), name, pen, Swatch.Line) : this;

    public Plot HorizontalRule(string? name, Pen pen, double? at) =>
        at is { } value && Covers(y, ys, value) ? Add(new Rule(pen, value, isVertical: false), name, pen, Swatch.Line) : this;

    /// <summary>Text that is centred on a point. The caller sees to it that there is room.</summary>
    public Plot Label(string text, double atX, double atY)
    {
        model.Annotations.Add(new TextAnnotation { Text = text, TextPosition = Place(atX, atY), StrokeThickness = 0, TextVerticalAlignment = VerticalAlignment.Middle });
        return this;
    }

    /// <summary>A left margin of NaN is as wide as the labels need.</summary>
    public void Draw(SvgCanvas canvas, OxyRect area, double leftMargin)
    {
        model.PlotMargins = new OxyThickness(leftMargin, double.NaN, double.NaN, double.NaN);
        model.Axes.Add(x.ToAxis(AxisPosition.Bottom, xs));
        model.Axes.Add(y.ToAxis(AxisPosition.Left, ys));
        ((IPlotModel)model).Update(updateData: true);
        ((IPlotModel)model).Render(canvas, area);

        // OxyPlot would otherwise draw the failure's message as if it were the chart.
        if (model.GetLastPlotException() is { } failure)
        {
            throw new InvalidOperationException($"The chart of {y.Title} against {x.Title} could not be drawn.", failure);
        }
    }

    private static bool Covers(Scale scale, List<double> values, double value)
    {
        if (scale.CanShow(value))
        {
            values.Add(value);
        }

        return scale.CanShow(value);
    }

    private DataPoint Place(double atX, double? atY) =>
        atY is { } value && y.CanShow(value) && Covers(x, xs, atX) && Covers(y, ys, value) ? new DataPoint(atX, value) : DataPoint.Undefined;

    private Plot Add(PlotElement element, string? name, Pen pen, Swatch swatch)
    {
        if (element is Series series)
        {
            model.Series.Add(series);
        }
        else
        {
            model.Annotations.Add((Annotation)element);
        }

        if (name is not null && swatch != Swatch.None)
        {
            Legend.Add(new LegendEntry(name, pen, swatch));
        }

        return this;
    }

    /// <summary>A line right across the plot.</summary>
    private sealed class Rule : Annotation
    {
        private readonly (Pen Pen, double At, bool IsVertical) line;

        public Rule(Pen pen, double at, bool isVertical) => (line, Layer) = ((pen, at, isVertical), AnnotationLayer.BelowSeries);

        public override void Render(IRenderContext rc)
        {
            OxyRect area = PlotModel.PlotArea;
            double at = (line.IsVertical ? XAxis : YAxis)!.Transform(line.At);
            ScreenPoint[] ends = line.IsVertical ? [new(at, area.Top), new(at, area.Bottom)] : [new(area.Left, at), new(area.Right, at)];
            rc.DrawLine(ends, line.Pen.Colour, line.Pen.Width, EdgeRenderingMode.Automatic, line.Pen.Dashes);
        }
    }
}
