using Slope.Core.Simulation;

namespace Slope;

/// <summary>How well an estimate recovers known coefficients.</summary>
/// <param name="Tpp">The share of the nonzero coefficients that are selected.</param>
/// <param name="Fdp">The share of the selected coefficients that are truly zero, or 0 if none are selected.</param>
/// <param name="Mse">The mean squared error per coefficient.</param>
public sealed record Recovery(double Tpp, double Fdp, double Mse);

/// <summary>Data y = Xβ + noise, with the β that made it.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class SeededProblem
{
    internal SeededProblem(Core.Simulation.SeededProblem value, Dataset? source = null)
    {
        Data = new Dataset(value.Data.Features, value.Data.Response, source is { Names.AreGiven: true } ? new DatasetOptions { FeatureNames = source.FeatureNames } : null);
        Coefficients = Array.AsReadOnly(value.Coefficients);
    }

    /// <summary>X and y. The entries of X have variance 1/n on the paper's scale, and 1 in a fit's units. Given columns are as they were.</summary>
    public Dataset Data { get; }

    /// <summary>The true coefficients, in the data's units. Those are the setting's too, unless the columns are given.</summary>
    public IReadOnlyList<double> Coefficients { get; }

    internal string Printed => ToString();

    /// <summary>Compares an estimate with the truth. A coefficient counts as selected if its size is above the threshold ξ.</summary>
    public Recovery Measure(IReadOnlyList<double> estimate, double threshold = 0)
    {
        ArgumentNullException.ThrowIfNull(estimate);
        Core.Simulation.Recovery recovery = RecoveryModule.measure(threshold, [.. Coefficients], [.. estimate]).OrThrow();
        return new Recovery(recovery.Tpp, recovery.Fdp, recovery.Mse);
    }

    /// <summary>A short summary.</summary>
    public override string ToString() => $"{Data.Matrix}, with {Printing.Count(Coefficients.Count(value => value != 0), "nonzero coefficient")}";
}
