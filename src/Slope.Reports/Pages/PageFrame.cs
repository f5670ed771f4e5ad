using static Slope.Reports.Markup;

namespace Slope.Reports;

/// <summary>What every page has around its body. Its policy forbids scripts and requests, whatever the body holds.</summary>
internal static class PageFrame
{
    private const string Style = """
        body { max-width: 900px; margin: 2rem auto; padding: 0 1rem; font: 15px/1.5 system-ui, Helvetica, Arial, sans-serif; color: #1a1a1a; background: #fff; overflow-wrap: anywhere; }
        h1 { font-size: 1.6rem; line-height: 1.25; }
        h2 { font-size: 1.15rem; margin: 2rem 0 .5rem; break-after: avoid; }
        .answer { font-size: 1.1rem; }
        .callout, .warning { padding: .4rem .8rem; border-left: 4px solid #0072b2; background: #f1f7fb; break-inside: avoid; }
        .warning { border-left: 6px double #d55e00; background: #fdf3ec; }
        figure { margin: 0; break-inside: avoid; }
        svg { display: block; max-width: 100%; height: auto; margin: auto; }
        figcaption, footer { color: #444; font-size: .92rem; }
        .table { overflow-x: auto; margin: 1rem 0; }
        table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
        th, td { padding: .2rem .7rem; border-bottom: 1px solid #ddd; text-align: right; overflow-wrap: normal; }
        th { border-color: #888; vertical-align: bottom; }
        th:first-child, td:first-child { text-align: left; min-width: 7rem; overflow-wrap: anywhere; }
        tr { break-inside: avoid; }
        footer { margin-top: 2.5rem; border-top: 1px solid #ddd; break-inside: avoid; }
        pre { white-space: pre-wrap; padding: .6rem .8rem; background: #f4f4f4; }
        @media print { body { margin: 0; max-width: none; font-size: 10pt; } svg { max-height: 21cm; } .table { overflow: visible; } }
        """;

    public static string Around(string title, string answer, string body, string? command)
    {
        string maker = $"Made by Slope {typeof(PageFrame).Assembly.GetName().Version!.ToString(3)}";
        string footer = command is null ? $"<p>{maker}.</p>" : $"<p>{maker} with:</p>\n<pre>{Escape(command)}</pre>";
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
            <title>{Escape(title)}</title>
            <style>
            {Style}
            </style>
            </head>
            <body>
            <h1>{Escape(title)}</h1>
            <p class="answer">{Escape(answer)}</p>
            {body}<footer>
            {footer}
            </footer>
            </body>
            </html>

            """;
    }
}
