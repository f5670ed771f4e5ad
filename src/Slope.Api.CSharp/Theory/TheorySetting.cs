using Slope.Core.Theory;

namespace Slope;

/// <summary>The units of a prior, a penalty's λ and an MSE. σ and τ are the same in both.</summary>
public enum TheoryUnits
{
    /// <summary>The paper's: the entries of X have variance 1/n, and the loss is RSS/2.</summary>
    Paper,

    /// <summary>A fit's: the columns are standardized, and the loss is RSS/(2n).</summary>
    Fit,
}

/// <summary>A linear model y = Xβ + noise with independent Gaussian columns, as n and p grow together.</summary>
public sealed class TheorySetting
{
    /// <summary>A setting on the paper's scale.</summary>
    /// <param name="epsilon">ε, the share of the coefficients that are not zero.</param>
    /// <param name="delta">δ, the rows per feature.</param>
    /// <param name="sigma">σ, the standard deviation of the noise.</param>
    /// <param name="prior">The distribution of the nonzero coefficients.</param>
    public TheorySetting(double epsilon, double delta, double sigma, Prior prior)
        : this(epsilon, Size.NewDelta(delta), sigma, prior, TheoryUnits.Paper)
    {
    }

    private TheorySetting(double epsilon, Size size, double sigma, Prior prior, TheoryUnits units)
    {
        ArgumentNullException.ThrowIfNull(prior);
        Units scale = units switch
        {
            TheoryUnits.Paper => Core.Theory.Units.Paper,
            TheoryUnits.Fit => Core.Theory.Units.Fit,
            _ => throw new ArgumentOutOfRangeException(nameof(units)),
        };
        Value = SettingModule.sized(scale, epsilon, size, sigma, prior.Value).OrThrow();
        Prior = prior;
        Units = units;
    }

    /// <summary>ε, the share of the coefficients that are not zero.</summary>
    public double Epsilon => Value.Epsilon;

    /// <summary>δ = n/p.</summary>
    public double Delta => Value.Delta;

    /// <summary>σ, the standard deviation of the noise.</summary>
    public double Sigma => Value.Sigma;

    /// <summary>The distribution of the nonzero coefficients, in the setting's units.</summary>
    public Prior Prior { get; }

    /// <summary>The units of the prior, and of every λ and MSE that goes with this setting.</summary>
    public TheoryUnits Units { get; }

    /// <summary>n, if it is known.</summary>
    public int? Rows => Value.Rows.ToNullable();

    /// <summary>p, if it is known.</summary>
    public int? Features => Value.Features.ToNullable();

    internal Setting Value { get; }

    /// <summary>A setting with n rows and p features, in which a penalty may have a whole top.</summary>
    public static TheorySetting OfSize(double epsilon, int rows, int features, double sigma, Prior prior, TheoryUnits units = TheoryUnits.Paper) =>
        new(epsilon, Size.NewRowsAndFeatures(rows, features), sigma, prior, units);

    /// <summary>A setting with δ and the number of rows, which is all that a fit's units need.</summary>
    public static TheorySetting OfRows(double epsilon, double delta, int rows, double sigma, Prior prior, TheoryUnits units = TheoryUnits.Paper) =>
        new(epsilon, Size.NewDeltaAndRows(delta, rows), sigma, prior, units);
}
