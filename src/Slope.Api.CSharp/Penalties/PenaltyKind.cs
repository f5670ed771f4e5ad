namespace Slope;

/// <summary>The family of weights that a <see cref="Penalty"/> has.</summary>
public enum PenaltyKind
{
    /// <summary>λ₁ on the largest coefficients, and λ₂ on the rest.</summary>
    TwoLevel,

    /// <summary>One level.</summary>
    Lasso,

    /// <summary>Benjamini–Hochberg weights.</summary>
    Bh,

    /// <summary>Benjamini–Hochberg weights, adjusted for the number of rows.</summary>
    Gaussian,

    /// <summary>Weights that fall evenly from 1 to about 0.01.</summary>
    Uniform,

    /// <summary>Weights that fall by a given step.</summary>
    Oscar,

    /// <summary>Any number of levels.</summary>
    Levels,

    /// <summary>A weight for each coefficient.</summary>
    Custom,
}
