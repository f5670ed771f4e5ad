using Slope.Core.Simulation;

namespace Slope;

/// <summary>A quantity over independent runs, beside what the theory predicts for it.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class SimulatedQuantity
{
    private readonly Outcome value;

    internal SimulatedQuantity(Outcome value) => this.value = value;

    /// <summary>The limit as n and p grow, by the theory.</summary>
    public double Predicted => value.Predicted;

    /// <summary>The mean of the runs.</summary>
    public double Mean => value.Observed.Mean;

    /// <summary>The standard error of the mean, or null for one run.</summary>
    public double? StandardError => value.Observed.StandardError.ToNullable();

    /// <summary>The standard deviation between runs, or null for one run.</summary>
    public double? StandardDeviation => value.Observed.StandardDeviation.ToNullable();

    /// <summary>The value in each run.</summary>
    public IReadOnlyList<double> Values => Array.AsReadOnly(value.Observed.Values);

    /// <summary>The median of the runs, and their 5% and 95% quantiles.</summary>
    internal CredibleInterval Range => new(Core.Posterior.CredibleInterval.Of(value.Observed.Values));

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => value.ToString();
}

/// <summary>A penalty's fits to seeded problems, beside the prediction.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class SimulationResult
{
    private readonly Core.Simulation.SimulationResult value;

    internal SimulationResult(Core.Simulation.SimulationResult value, int reusedRuns) => (this.value, ReusedRuns) = (value, reusedRuns);

    /// <summary>The theory's prediction.</summary>
    public TheoryPrediction Prediction => new(value.Prediction);

    /// <summary>The share of the nonzero coefficients that are selected.</summary>
    public SimulatedQuantity Tpp => new(value.Tpp);

    /// <summary>The share of the selected coefficients that are truly zero.</summary>
    public SimulatedQuantity Fdp => new(value.Fdp);

    /// <summary>The mean squared error per coefficient, in the setting's units.</summary>
    public SimulatedQuantity Mse => new(value.Mse);

    /// <summary>The TPP of the estimates above <see cref="SimulationOptions.Threshold"/>.</summary>
    public SimulatedQuantity ThresholdedTpp => new(value.ThresholdedTpp);

    /// <summary>The FDP of the estimates above <see cref="SimulationOptions.Threshold"/>.</summary>
    public SimulatedQuantity ThresholdedFdp => new(value.ThresholdedFdp);

    /// <summary>The runs whose fit did not reach its relative gap: 1e-8, or on given columns the usual 1e-6.</summary>
    public int UnconvergedRuns => value.Unconverged;

    /// <summary>The runs that were read from <see cref="SimulationOptions.Folder"/>, not computed.</summary>
    public int ReusedRuns { get; }

    /// <summary>A sentence for each of the theory's assumptions that the problems break.</summary>
    public IReadOnlyList<string> BrokenAssumptions => [.. value.BrokenAssumptions];

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => value.ToString();
}
