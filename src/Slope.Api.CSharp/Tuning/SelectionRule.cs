namespace Slope;

/// <summary>Which candidate cross-validation chooses.</summary>
public enum SelectionRule
{
    /// <summary>The one with the best score.</summary>
    Min,

    /// <summary>The one with the fewest features among those within one standard error of the best.</summary>
    OneSe,
}
