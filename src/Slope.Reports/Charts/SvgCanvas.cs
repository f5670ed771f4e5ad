using System.Globalization;
using System.Text;
using OxyPlot;

namespace Slope.Reports;

/// <summary>
/// Writes what OxyPlot draws as compact SVG. Its own exporter takes one plot to a document, and gives its clip paths
/// ids that collide inside one page. Nothing is clipped here, because a <see cref="Scale"/> covers all of its data.
/// </summary>
internal sealed class SvgCanvas : RenderContextBase
{
    /// <summary>A point of a line is dropped if it is this close, in pixels, to the last one kept.</summary>
    private const double Resolution = 0.6;

    /// <summary>From the top of a line of text to its baseline, in units of the font's size.</summary>
    private const double Ascent = 0.95;

    private readonly StringBuilder body = new();
    private int clips;

    public override int ClipCount => clips;

    public override void PushClip(OxyRect clippingRectangle) => clips++;

    public override void PopClip() => clips--;

    public string ToDocument(string title, double width, double height) =>
        $"""
        <svg xmlns="http://www.w3.org/2000/svg" width="{Pixels(width)}" height="{Pixels(height)}" viewBox="0 0 {Pixels(width)} {Pixels(height)}" role="img" font-family="{Lettering.Family}" font-size="{Pixels(Lettering.Size)}" stroke-linejoin="round">
        <title>{Markup.Escape(title)}</title>
        <rect width="100%" height="100%" fill="#fff"/>
        {body}</svg>

        """;

    public override void DrawLine(IList<ScreenPoint> points, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[] dashArray, LineJoin lineJoin)
    {
        if (points.Count > 1 && stroke.IsVisible() && thickness > 0)
        {
            body.Append("<polyline points=\"").Append(Thinned(points)).Append('"').Append(Paint(OxyColors.Undefined, stroke, thickness, dashArray));
        }
    }

    public override void DrawPolygon(IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode, double[] dashArray, LineJoin lineJoin)
    {
        if (points.Count > 2)
        {
            body.Append("<polygon points=\"").Append(Thinned(points)).Append('"').Append(Paint(fill, stroke, thickness, dashArray));
        }
    }

    public override void DrawEllipse(OxyRect extents, OxyColor fill, OxyColor stroke, double thickness, EdgeRenderingMode edgeRenderingMode) =>
        body.Append(CultureInfo.InvariantCulture, $"<circle cx=\"{Pixels(extents.Center.X)}\" cy=\"{Pixels(extents.Center.Y)}\" r=\"{Pixels(extents.Width / 2)}\"").Append(Paint(fill, stroke, thickness, null));

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotation,
        HorizontalAlignment horizontalAlignment, VerticalAlignment verticalAlignment, OxySize? maxSize)
    {
        double above = Lettering.LineHeight * verticalAlignment switch { VerticalAlignment.Top => 0, VerticalAlignment.Middle => 0.5, _ => 1 };
        string anchor = horizontalAlignment switch { HorizontalAlignment.Center => " text-anchor=\"middle\"", HorizontalAlignment.Right => " text-anchor=\"end\"", _ => "" };
        string turn = rotation == 0 ? "" : $" transform=\"rotate({Pixels(rotation)} {Pixels(p.X)} {Pixels(p.Y)})\"";
        string size = fontSize == Lettering.Size ? "" : $" font-size=\"{Pixels(fontSize)}\"";
        string weight = fontWeight > FontWeights.Normal ? " font-weight=\"bold\"" : "";
        body.Append(CultureInfo.InvariantCulture, $"<text x=\"{Pixels(p.X)}\" y=\"{Pixels(p.Y + (fontSize * (Ascent - above)))}\"{anchor}{turn}{size}{weight}{Colour("fill", fill)}>")
            .Append(Markup.Escape(text.Replace(Lettering.Guard, "")))
            .Append("</text>\n");
    }

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        string.IsNullOrEmpty(text) ? OxySize.Empty : new OxySize(Lettering.Width(text, fontSize), Lettering.LineHeight * fontSize);

    private static string Pixels(double value) => (Math.Round(value, 1) + 0.0).ToString(CultureInfo.InvariantCulture);

    private static string Colour(string attribute, OxyColor colour) =>
        string.Create(CultureInfo.InvariantCulture, $" {attribute}=\"#{colour.R:x2}{colour.G:x2}{colour.B:x2}\"")
        + (colour.A == byte.MaxValue ? "" : string.Create(CultureInfo.InvariantCulture, $" {attribute}-opacity=\"{colour.A / 255.0:0.##}\""));

    private static string Paint(OxyColor fill, OxyColor stroke, double thickness, double[]? dashes)
    {
        string inside = fill.IsVisible() ? Colour("fill", fill) : " fill=\"none\"";
        string outline = stroke.IsVisible() && thickness > 0 ? $"{Colour("stroke", stroke)} stroke-width=\"{Pixels(thickness)}\"" : "";
        string pattern = dashes is [_, ..] ? $" stroke-dasharray=\"{string.Join(' ', dashes.Select(dash => Pixels(dash * thickness)))}\"" : "";
        return $"{inside}{outline}{pattern}/>\n";
    }

    private static string Thinned(IList<ScreenPoint> points)
    {
        List<ScreenPoint> kept = [points[0]];
        for (int index = 1; index < points.Count; index++)
        {
            if (index == points.Count - 1 || points[index].DistanceTo(kept[^1]) >= Resolution)
            {
                kept.Add(points[index]);
            }
        }

        return string.Join(' ', kept.Select(point => $"{Pixels(point.X)},{Pixels(point.Y)}"));
    }
}
