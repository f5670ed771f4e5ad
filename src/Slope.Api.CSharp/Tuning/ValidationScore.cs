namespace Slope;

/// <summary>How one penalty did on held-out rows.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class ValidationScore
{
    private readonly Core.Score score;

    internal ValidationScore(Core.Score score) => this.score = score;

    /// <summary>The penalty.</summary>
    public Penalty Penalty => new(score.Penalty);

    /// <summary>The mean over the folds, each weighted by its rows.</summary>
    public double Mean => score.Mean;

    /// <summary>The standard error of that mean.</summary>
    public double StandardError => score.StandardError;

    /// <summary>The score in each fold.</summary>
    public IReadOnlyList<double> Folds => Array.AsReadOnly(score.Folds);

    /// <summary>The mean number of nonzero coefficients in the folds' fits.</summary>
    public double Nonzeros => score.Nonzeros;

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => score.ToString();
}
