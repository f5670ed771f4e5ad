using Slope.Core.Discovery;
using Slope.Core.Simulation;

namespace Slope;

/// <summary>A rate, as its mean over independent runs.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class MeasuredRate
{
    internal MeasuredRate(Measured value) => (Mean, StandardError) = (value.Mean, value.StandardError!.Value);

    /// <summary>The mean of the runs.</summary>
    public double Mean { get; }

    /// <summary>The standard error of the mean.</summary>
    public double StandardError { get; }

    internal string Printed => ToString();

    /// <summary>The mean and its standard error.</summary>
    public override string ToString() => FormattableString.Invariant($"{Mean:F3} ± {StandardError:F3}");
}

/// <summary>What selection reached on signals that were planted in the data's own columns, with noise like its residuals.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class SelectionCheck
{
    private readonly PlantedCheck value;

    internal SelectionCheck(PlantedCheck value) => this.value = value;

    /// <summary>The share of the discoveries that hold no signal.</summary>
    public MeasuredRate Fdr => new(value.Fdr);

    /// <summary>The share of the signals that lie in a discovery.</summary>
    public MeasuredRate Power => new(value.Power);

    /// <summary>The number of runs.</summary>
    public int Runs => value.Fdr.Values.Length;

    /// <summary>The signals in each run.</summary>
    public int Signals => value.Signals;

    /// <summary>The size of each signal, in standard errors of a lone column's coefficient.</summary>
    public double Size => value.Size;

    /// <summary>Whether the false discovery rate is more than two standard errors above the one that was asked for.</summary>
    public bool IsAboveTarget => value.IsAboveTarget;

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => value.ToString();
}
