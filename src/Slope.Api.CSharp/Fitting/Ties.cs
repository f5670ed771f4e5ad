namespace Slope;

/// <summary>How a Cox model counts events at the same time.</summary>
public enum Ties
{
    /// <summary>Each of d tied events sees a risk set from which a further 1/d of all of them has left.</summary>
    Efron,

    /// <summary>Each sees the whole risk set.</summary>
    Breslow,
}
