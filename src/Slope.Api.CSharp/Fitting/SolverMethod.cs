namespace Slope;

/// <summary>How a fit is found. Each method stops on the same duality gap.</summary>
public enum SolverMethod
{
    /// <summary>An active-set method for two levels, and accelerated steps with Newton's method over clusters otherwise.</summary>
    Automatic,

    /// <summary>The paper's accelerated proximal gradient.</summary>
    Fista,

    /// <summary>The paper's plain proximal gradient.</summary>
    Ista,
}
