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

    /// <summary>A time to an event, by proportional hazards. The data set needs <see cref="DatasetOptions.Events"/>.</summary>
    Cox,

    /// <summary>A positive amount, with a logarithmic link.</summary>
    Gamma,

    /// <summary>An amount that may be 0, with a logarithmic link and a <see cref="FitOptions.Power"/>.</summary>
    Tweedie,

    /// <summary>A count, with a logarithmic link and a <see cref="FitOptions.Dispersion"/>.</summary>
    NegativeBinomial,
}
