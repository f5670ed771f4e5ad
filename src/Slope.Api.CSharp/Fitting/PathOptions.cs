namespace Slope;

/// <summary>The strengths of a path, beside the form of its models.</summary>
public sealed record PathOptions : FitOptions
{
    /// <summary>The defaults.</summary>
    public PathOptions()
    {
    }

    /// <summary>A default path of models of a given form.</summary>
    public PathOptions(FitOptions form)
        : base(form)
    {
    }

    /// <summary>How many strengths, evenly spaced in the logarithm from the smallest that selects no feature.</summary>
    public int Steps { get; init; } = Core.PathSettings.Default.Steps;

    /// <summary>The last strength over the first. Null is 0.01 with more features than rows, and 0.0001 otherwise.</summary>
    public double? MinRatio { get; init; }

    /// <summary>Strengths to use in place of those, if any.</summary>
    public IReadOnlyList<double> Lambdas { get; init => field = ValueList.Of(value); } = ValueList.Of<double>([]);

    /// <summary>Whether to end once the model explains 99.9% of the deviance. It does not apply to given strengths.</summary>
    public bool StopEarly { get; init; } = true;
}
