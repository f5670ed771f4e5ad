namespace Slope;

/// <summary>A model whose penalty was set for a false discovery rate.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class FdrResult
{
    internal FdrResult(SlopeModel model, double sigma, bool cycled) => (Model, Sigma, Cycled) = (model, sigma, cycled);

    /// <summary>The model, with the Gaussian shape at the strength σ/√n.</summary>
    public SlopeModel Model { get; }

    /// <summary>The standard deviation σ of the noise, as given or estimated.</summary>
    public double Sigma { get; }

    /// <summary>Whether the estimate of σ went round a cycle, of which the largest was taken.</summary>
    public bool Cycled { get; }

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => $"For a noise level of {Printing.Number(Sigma)}{(Cycled ? ", whose estimate cycled" : "")}: {Model}";
}
