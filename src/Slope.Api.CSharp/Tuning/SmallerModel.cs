namespace Slope;

/// <summary>A model with at most half of the chosen one's features, whose score is within the noise of that one's.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class SmallerModel
{
    internal SmallerModel(SlopeModel model, ValidationScore score, bool isTunedLasso) => (Model, Score, IsTunedLasso) = (model, score, isTunedLasso);

    /// <summary>Its fit to all rows: that of the tuned lasso, or else of the one-standard-error rule.</summary>
    public SlopeModel Model { get; }

    /// <summary>Its score, on the same folds.</summary>
    public ValidationScore Score { get; }

    internal bool IsTunedLasso { get; }

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => $"{Printing.Count(Model.Support.Count, "feature")}: {Score}";
}
