using Microsoft.FSharp.Collections;
using Slope.Core.Simulation;

namespace Slope;

/// <summary>The grid on which a penalty is sought for known coefficients, and the form of its fits.</summary>
public sealed record SignalSearchOptions : FitOptions
{
    /// <summary>The shapes to try, whose own strengths play no part. The default is the lasso and 24 shapes of two levels.</summary>
    public IReadOnlyList<Penalty> Shapes { get; init => field = ValueList.Of(value); } = ValueList.Of(SignalSearch.Default.Shapes.Select(shape => Penalty.Of(1, shape)));

    /// <summary>How many strengths for each shape, evenly spaced in the logarithm from the smallest that selects no feature.</summary>
    public int Steps { get; init; } = SignalSearch.Default.Steps;

    /// <summary>The last strength over the first.</summary>
    public double MinRatio { get; init; } = SignalSearch.Default.MinRatio;

    /// <summary>Whether a least-squares path ends once it fits the rows better than the truth does, and is well past its least MSE.</summary>
    public bool StopEarly { get; init; } = SignalSearch.Default.StopEarly;

    internal SignalSearch ToSearch() => Shapes is null || Shapes.Contains(null)
        ? throw new ArgumentException("The shapes must not be null.")
        : new(ListModule.OfSeq(Shapes.Select(penalty => penalty.Value.Shape)), Steps, MinRatio, StopEarly);
}

/// <summary>A model, with its distance from the known coefficients.</summary>
/// <param name="Model">The model, which holds its penalty.</param>
/// <param name="Mse">The mean squared error per coefficient, in the data's units.</param>
[StructuredFormatDisplay(Printing.Property)]
public sealed record ScoredModel(SlopeModel Model, double Mse)
{
    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => $"MSE {Printing.Number(Mse)}: {Model.Fit}";
}

/// <summary>The models of least MSE.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class SignalSearchResult
{
    private readonly Core.Simulation.SignalSearchResult value;

    internal SignalSearchResult(Core.Simulation.SignalSearchResult value, FitJob job)
    {
        this.value = value;
        ScoredModel Scored(ScoredFit scored) => new(job.Model(scored.Fit), scored.Mse);
        Best = Scored(value.Best);
        ByShape = [.. value.ByShape.Select(Scored)];
    }

    /// <summary>The best of all. The earlier shape wins a tie.</summary>
    public ScoredModel Best { get; }

    /// <summary>The best of each shape, in the order of <see cref="SignalSearchOptions.Shapes"/>.</summary>
    public IReadOnlyList<ScoredModel> ByShape { get; }

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => value.ToString();
}
