namespace Slope;

/// <summary>The distribution of the response. The loss is its mean negative log-likelihood.</summary>
public enum Family
{
    /// <summary>A number: least squares.</summary>
    Gaussian,

    /// <summary>Two classes: logistic regression.</summary>
    Binomial,

    /// <summary>A count, with a logarithmic link.</summary>
    Poisson,

    /// <summary>Several classes, each with its own coefficients.</summary>
    Multinomial,
}
