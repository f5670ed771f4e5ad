using Slope.Core.Theory;

namespace Slope;

/// <summary>The signs of the effects that are planted in given columns. The theory itself sees only their sizes.</summary>
public enum EffectSigns
{
    /// <summary>Each is + or − with equal chance.</summary>
    Random,

    /// <summary>Each keeps the sign that the prior gave it.</summary>
    Prior,
}

/// <summary>A user's own columns, standardized as a fit does it, for the theory to describe and for signals to be planted in.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class GivenColumns
{
    internal GivenColumns(Core.Theory.GivenColumns value, Dataset data) => (Value, Data) = (value, data);

    /// <summary>n.</summary>
    public int Rows => Value.Rows;

    /// <summary>p, which leaves out the constant and the kept columns.</summary>
    public int Features => Value.Features;

    /// <summary>The positive eigenvalues of the correlation matrix from the largest down, each with the share of the p that it stands for. The rest are 0.</summary>
    public IReadOnlyList<(double Value, double Share)> Eigenvalues => SharesOf(Value.Spectrum);

    /// <summary>Whether the eigenvalues are an estimate, as they are beyond 2,500 in both dimensions.</summary>
    public bool IsEstimated => Value.IsEstimated;

    /// <summary>The share of the columns that repeat others, with a correlation of 0.98 or more in size, from a sample of them.</summary>
    public double CopyShare => Value.CopyShare;

    internal Core.Theory.GivenColumns Value { get; }

    internal Dataset Data { get; }

    /// <summary>The standard deviation that the kept columns leave in the data's response, if it has a numeric one that varies.</summary>
    internal double? ResponseDeviation => Data is { Response: { } response, ClassLabels: null } && Value.DeviationOf([.. response]) is > 0 and var deviation ? deviation : null;

    internal bool HasKept => Value.Design.Views.Length > Features;

    internal int Constants => Data.Features - Value.Design.Views.Length;

    internal string Printed => ToString();

    /// <summary>What as many independent columns would have.</summary>
    internal IReadOnlyList<(double Value, double Share)> IndependentEigenvalues => SharesOf(SpectrumModule.marchenkoPastur((double)Rows / Features));

    /// <summary>Measures the features of a data set, which needs no response. A missing value takes its column's mean, and covariates are kept.</summary>
    /// <exception cref="ArgumentException">There is one row, every column is constant, or the data has weights.</exception>
    public static GivenColumns Of(Dataset data, int threads = 0, IProgress<double>? progress = null, CancellationToken cancellationToken = default) =>
        Keeping(data, [], threads, progress, cancellationToken);

    /// <summary>The same, for fits that leave the features or categorical columns of these names unpenalized. No signal is planted in those.</summary>
    /// <exception cref="ArgumentException">There is one row, every column is constant or kept, or the data has weights.</exception>
    public static GivenColumns Keeping(Dataset data, IReadOnlyList<string> keep, int threads = 0, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(keep);
        using var reporter = new ProgressReporter(threads, progress, cancellationToken);
        return Measure(data, new FeatureFinder(data).Kept(keep), reporter.Control);
    }

    /// <inheritdoc/>
    public override string ToString() => Value.ToString();

    internal static GivenColumns Measure(Dataset data, IEnumerable<int> kept, Core.Control control) => data.Weights?.Distinct().Count() > 1
        ? throw new ArgumentException("The theory has no row weights. Give it the columns without them.", nameof(data))
        : new(GivenColumnsModule.keeping([.. kept], control, data.Matrix).OrThrow(), data);

    private static (double, double)[] SharesOf(Spectrum spectrum) => Array.ConvertAll(spectrum.Eigenvalues, pair => pair.ToValueTuple());
}
