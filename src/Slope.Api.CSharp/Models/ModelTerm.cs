namespace Slope;

/// <summary>One nonzero coefficient of a model.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed record ModelTerm
{
    internal ModelTerm(Core.Term term, string name, string? classLabel, string? response, double? gradient) =>
        (Feature, Name, Class, Response, Coefficient, Standardized, Gradient) = (term.Feature, name, classLabel, response, term.Coefficient, term.Standardized, gradient);

    /// <summary>The index of the feature.</summary>
    public int Feature { get; }

    /// <summary>The name of the feature.</summary>
    public string Name { get; }

    /// <summary>The class, in a multinomial model; otherwise null.</summary>
    public string? Class { get; }

    /// <summary>The response, in a model of several; otherwise null.</summary>
    public string? Response { get; }

    /// <summary>The coefficient in the data's own units.</summary>
    public double Coefficient { get; }

    /// <summary>The coefficient on a standardized column, unless that is turned off. The penalty sees it times any factor.</summary>
    public double Standardized { get; }

    /// <summary>
    /// For a term that shares its magnitude with others, the evidence that orders them: how fast the loss would fall if its standardized
    /// coefficient alone grew. It is null for other terms, along a path, and in a model of format 1 or 2.
    /// </summary>
    public double? Gradient { get; }

    internal string? OutputName => Class ?? Response;

    internal string Label => ModelSummary.Label(Name, OutputName);

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => Printing.Plain($"{Label}: {Printing.Number(Coefficient)}, or {Printing.Number(Standardized)} standardized");
}
