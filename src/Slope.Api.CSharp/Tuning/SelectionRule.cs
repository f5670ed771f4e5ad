namespace Slope;

/// <summary>Which candidate cross-validation chooses.</summary>
public enum SelectionRule
{
    /// <summary>The one with the best score.</summary>
    Min,

    /// <summary>The one with the fewest features among those within one standard error of the best.</summary>
    OneSe,

    /// <summary>A weighted mean of the best fits of several shapes, for prediction. <see cref="SlopeModel.Blend"/> lists them.</summary>
    Blend,
}
