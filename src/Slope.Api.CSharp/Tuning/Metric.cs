namespace Slope;

/// <summary>What scores predictions of held-out rows. Row weights count in each.</summary>
public enum Metric
{
    /// <summary>The mean squared error of the means or probabilities.</summary>
    Mse,

    /// <summary>Their mean absolute error.</summary>
    Mae,

    /// <summary>The mean deviance.</summary>
    Deviance,

    /// <summary>The share of rows whose likeliest class is right. Higher is better.</summary>
    Accuracy,

    /// <summary>The area under the ROC curve; for several classes, the mean of each against the rest. Higher is better.</summary>
    Auc,

    /// <summary>For a Cox model: the share of comparable pairs whose earlier event has the higher risk. Higher is better.</summary>
    Concordance,
}
