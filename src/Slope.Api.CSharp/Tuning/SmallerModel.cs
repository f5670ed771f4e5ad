namespace Slope;

/// <summary>A model with at most half of the chosen one's features, whose score is within the noise of that one's.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed class SmallerModel
{
    internal SmallerModel(SlopeModel model, ValidationScore score, bool isTunedLasso)
    {
        (Model, Score) = (model, score);
        Options = isTunedLasso ? $"--lambda {Printing.Number(model.Lambda, 8, exponentFrom: 1e9)} --ratio 1 --top 1" : "--rule one-se";
    }

    /// <summary>Its fit to all rows: that of the tuned lasso, or else of the one-standard-error rule.</summary>
    public SlopeModel Model { get; }

    /// <summary>Its score, on the same folds.</summary>
    public ValidationScore Score { get; }

    /// <summary>The command line's options that fit it.</summary>
    internal string Options { get; }

    internal string Printed => ToString();

    /// <summary>A short summary.</summary>
    public override string ToString() => $"{Printing.Count(Model.Support.Count, "feature")}: {Score}";
}
