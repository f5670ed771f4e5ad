using System.Text;
using static Slope.Reports.Markup;

namespace Slope.Reports;

/// <summary>A report as it is put together. All that comes in is plain text or a chart, so no caller writes HTML.</summary>
internal sealed class Page(string title, string answer)
{
    private const int LongestCell = 120;

    private readonly StringBuilder body = new();
    private readonly List<Chart> charts = [];

    public Page Heading(string text) => Append($"<h2>{Escape(text)}</h2>");

    public Page Paragraph(string? text) => text is null ? this : Append($"<p>{Escape(text)}</p>");

    /// <summary>A paragraph that stands out, and opens with a few words in bold.</summary>
    public Page Warning(string lead, string text) => Append($"<p class=\"warning\"><strong>{Escape(lead)}</strong> {Escape(text)}</p>");

    public Page Ruling(string claim, string verdict, string evidence, bool isWarning) =>
        Append($"<p class=\"{(isWarning ? "warning" : "callout")}\"><em>{Escape(claim)}</em><br><strong>{Escape(verdict)}</strong> {Escape(evidence)}</p>");

    /// <summary>A link to a file in the page's own folder.</summary>
    public Page Files(params IEnumerable<string> names) =>
        Append($"<p>{string.Join(" · ", names.Select(name => $"<a href=\"./{Uri.EscapeDataString(name)}\">{Escape(name)}</a>"))}</p>");

    public Page Add(Chart? chart)
    {
        if (chart is null)
        {
            return this;
        }

        charts.Add(chart);
        return Append($"<figure id=\"{Escape(chart.Name)}\">\n<h2>{Escape(chart.Title)}</h2>\n{chart.Svg}<figcaption>{Escape(chart.Caption)}</figcaption>\n</figure>");
    }

    /// <summary>A table whose first column names the rows, and whose others hold numbers.</summary>
    public Page Table(IEnumerable<string> header, IEnumerable<IEnumerable<string>> rows)
    {
        static string Row(string cell, IEnumerable<string> cells) => $"<tr>{string.Concat(cells.Select(text => $"<{cell}>{Escape(Shorten(text, LongestCell))}</{cell}>"))}</tr>\n";
        return Append($"<div class=\"table\"><table>\n<thead>{Row("th", header)}</thead>\n<tbody>\n{string.Concat(rows.Select(row => Row("td", row)))}</tbody></table></div>");
    }

    public Report ToReport() => new(title, answer, [.. charts], body.ToString());

    private Page Append(string html)
    {
        body.Append(html).Append('\n');
        return this;
    }
}
