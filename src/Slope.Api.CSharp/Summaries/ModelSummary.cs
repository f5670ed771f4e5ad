using Slope.Core;
using static Slope.Printing;

namespace Slope;

/// <summary>The sentences about a model or a path. ToString, the command line and the reports all take theirs from here.</summary>
internal static class ModelSummary
{
    public const string FdrAssumptions = "That rate assumes independent columns, Gaussian noise and a sparse signal.";

    public const string TieOrder = "Tied features are ordered by their gradient: how fast the loss would fall if that coefficient alone grew.";

    public static string Of(SlopeModel model) => Lines(
    [
        Heading(model),
        $"{PenaltyOf(model)}.",
        $"{model.Support.Except(model.Schema.Form.Keep).Count()} selected, explaining {Explained(model)}.",
        .. Largest(model),
        Certificate([model]),
    ]);

    public static string Of(TuneResult tuned) => Lines([.. tuned.Result.Verdict, TuningSummary.AgainstLasso(tuned), .. Largest(tuned.Model), .. Warnings(tuned.Warnings)]);

    public static string Of(SlopePath path) => Lines(
    [
        Heading(path.Models[0]),
        Strengths(path),
        .. Table([["lambda", "features", "explained", "certificate"], .. Summary.spaced([.. path.Models]).Select(Step)]),
    ]);

    public static string Title(SlopeModel model, Func<string, string> quote) => $"{model.Fit.Family.Distribution.Title} regression{(model.TargetName is { } name ? $" of {quote(name)}" : "")}";

    public static string Heading(SlopeModel model) =>
        $"{Title(model, Plain)} on {Count(model.FeatureNames.Count, "feature")}, from {Source(model.Schema)}{(model.Parameter is { } parameter ? $", with {parameter}" : "")}{(model.Schema.Form.Relaxed ? ", relaxed" : "")}.";

    public static string Source(ModelSchema schema) => (schema.IsFromStatistics ? "the summary statistics of " : "") + Count(schema.Rows, "row");

    /// <summary>What a coefficient changes.</summary>
    public static string LinkScale(Family family, ModelSchema schema)
    {
        string response = schema.TargetName is { } name ? $"'{name}'" : schema.IsFromStatistics ? "the standardized response" : "the response";
        return family switch
        {
            Family.Binomial => $"the log-odds of '{schema.ClassLabels[1]}'",
            Family.Cox => "the log hazard",
            Family.Gaussian => response,
            _ => $"the log mean of {response}",
        };
    }

    /// <summary>Null unless the model gives the probability of one of two classes.</summary>
    public static string? Classes(SlopeModel model, Func<string, string> quote) =>
        model.PositiveClass is { } positive ? $"The positive class is {quote(positive)}, against {quote(model.ClassLabels[0])}." : null;

    public static string Strengths(SlopePath path) => $"Path: {Count(path.Models.Count, "strength")}, from {Describe(path.Models[0].Penalty, path.Models[0].Top)}.";

    /// <summary>The model's penalty, or how many fits it blends.</summary>
    public static string PenaltyOf(SlopeModel model) =>
        (model.Blend.Count > 0 ? Blend(model) : $"Penalty: {Describe(model.Penalty, model.Top)}") + (model.Schema.Form.HasFactors ? ", with factors" : "");

    public static string Blend(SlopeModel model) => $"A blend of {Count(model.Blend.Count, "fit")}";

    /// <summary>A penalty in the core's words. Where a fit has turned its split into a number of coefficients, that number is shown.</summary>
    public static string Describe(Penalty penalty, int? top = null) =>
        penalty.IsRidgeAlone ? $"ridge {Number(penalty.Ridge)} alone"
        : top > 0 ? Penalty.Of(penalty.Lambda, Shape.NewTwoLevel(penalty.Ratio!.Value, Core.Split.NewTop(top.Value))).WithRidge(penalty.Ridge).Value.ToString()
        : penalty.Value.ToString();

    /// <summary>What a share that the model explains is a share of.</summary>
    public static string Variation(SlopeModel model) => model.Fit.Family.Kind.IsNumbers ? "variance" : "deviance";

    /// <summary>The share explained, to follow "it explains". Kept columns are in the null model, so it is a share of what they leave.</summary>
    public static string Explained(SlopeModel model, TuneResult? tuning = null)
    {
        string whole = Variation(model) + (model.Schema.Form.Keep.Length > 0 ? " that the kept columns leave" : "");
        return tuning is { IsOfSplits: true } ? $"{Percent(tuning.HeldOutExplained)} of the {whole} in held-out splits of the statistics, and {Percent(model.DevianceExplained)} in the fit to all of them"
            : tuning is not null ? $"{Percent(tuning.HeldOutExplained)} of the {whole} in held-out rows, and {Percent(model.DevianceExplained)} in the fitted ones"
            : $"{Percent(model.DevianceExplained)} of the {whole} in the fitted rows";
    }

    /// <summary>The name of a feature or the intercept, with the class or response that its coefficient belongs to, if any.</summary>
    public static string Label(string name, string? classLabel) => classLabel is null ? name : $"{name} ({classLabel})";

    public static string Fdr(FdrResult result) => $"Set for a false discovery rate of {Number(result.Model.Penalty.Q)} at a noise level of {Number(result.Sigma)}.";

    /// <summary>The warning for a result that assumes independent columns. What follows from it goes between the measure and the remedy.</summary>
    public static string Correlated(ColumnCorrelation correlation, string consequence) =>
        $"The columns are correlated: a typical pair has a correlation of {Number(correlation.Typical, 3)}, where chance gives {Number(correlation.ByChance, 3)}, "
        + $"and a column's squared correlations add up to {Number(correlation.Excess, 3)} more than chance.{consequence} "
        + "SlopeSelection.Select lists discoveries at a rate that allows for the correlation, and SlopeTheory.Design finds a penalty that keeps its rate on these columns.";

    /// <summary>The largest duality gap of one model, or of a path's.</summary>
    public static string Certificate(IReadOnlyList<SlopeModel> models)
    {
        string subject = models switch
        {
            [{ Blend: [] }] => "the relative duality gap is",
            [_] => "each member's relative duality gap is at most",
            _ => "each fit's relative duality gap is at most",
        };
        return $"{(models.All(model => model.Converged) ? "Certified" : "Not converged")}: {subject} {Number(models.Max(model => model.RelativeGap), 2)}.";
    }

    /// <summary>The start of a warning that some of these fits, of which there must be one, did not converge.</summary>
    public static string Unconverged(IReadOnlyList<SlopeModel> models)
    {
        SlopeModel[] failed = [.. models.Where(model => !model.Converged)];
        string subject = models.Count == 1 ? "The fit" : $"{Whole(failed.Length)} of the {Whole(models.Count)} fits";
        return $"{subject} did not converge: the relative gap reached {Number(failed.Max(model => model.RelativeGap), 2)}";
    }

    private static string[] Step(SlopeModel model) =>
        [Number(model.Lambda), $"{model.Support.Count}", Percent(model.DevianceExplained), Summary.certificate(model.Converged, model.RelativeGap)];

    private static IEnumerable<string> Largest(SlopeModel model) => model.Fit.Largest(model.Ranking, term => Label(model.FeatureNames[term.Feature], model.OutputName(term.Output)));
}
