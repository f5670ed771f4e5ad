using Microsoft.FSharp.Core;

namespace Slope.Reports;

/// <summary>One chart of a <see cref="Report"/>.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class Chart
{
    internal Chart(string name, string title, string caption, string svg) => (Name, Title, Caption, Svg) = (name, title, caption, svg);

    /// <summary>A fixed name to find it by, such as "coefficients". It is also a safe name for a file.</summary>
    public string Name { get; }

    /// <summary>Its heading, as plain text.</summary>
    public string Title { get; }

    /// <summary>How to read it, as plain text.</summary>
    public string Caption { get; }

    /// <summary>An SVG document on a white background. It refers to nothing outside itself, so it can be saved or put inside HTML.</summary>
    public string Svg { get; }

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => Printing.Lines([$"{Title} ('{Name}', as SVG)", Caption]);
}
