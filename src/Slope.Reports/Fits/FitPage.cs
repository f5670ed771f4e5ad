using static Slope.Reports.Wording;

namespace Slope.Reports;

/// <summary>The report of one model.</summary>
internal static class FitPage
{
    public static Page Of(Dataset data, SlopeModel model, FitExtras extras, CancellationToken cancellationToken)
    {
        if ((extras.Tuning?.Model ?? model) != model || (extras.Fdr?.Model ?? model) != model || extras.Inference?.Features.Select(feature => feature.Name).SequenceEqual(model.FeatureNames) == false)
        {
            throw new ArgumentException("The extras belong to another model.", nameof(extras));
        }

        ScoredRows rows = extras.Tuning is null ? ScoredRows.Of(data, model) : ScoredRows.HeldOut(data, extras.Tuning, cancellationToken);
        Page page = new Page(ModelWords.Title(model), $"{NothingFound(extras.Tuning)}{Selection(model)} {Quality(model, extras)}{HeldOutShare(extras.Tuning)}");
        foreach (string warning in extras.Tuning?.Warnings ?? (model is { HasOffset: true, ClassLabels: [] } ? SlopeRegression.FindWarnings(data, new FitOptions { Family = model.Family, Power = model.Power, Dispersion = model.Dispersion }) : []))
        {
            page.Warning("Take care.", warning);
        }

        page.Certificate([model]);
        if (extras.Fdr is not null)
        {
            page.Independence("that rate", SlopeInference.MeasureCorrelation(data, new FitOptions { Intercept = model.Schema.Form.Intercept }, cancellationToken));
        }

        page.Paragraph(extras.Tuning?.Smaller is { } smaller
            ? $"A much smaller model is within the noise. It has {Count(smaller.Model.Support.Count, "feature")}, and scores {Number(smaller.Score.Mean)} against {Number(extras.Tuning.Best.Mean)}. These options fit it: {smaller.Options}"
            : null);
        AddBlend(page, model.Blend);
        if (extras.Tuning is { } tuning)
        {
            TuningSection.AddTo(page, tuning);
        }

        if (extras.Assessment is { } assessment)
        {
            AddAssessment(page, assessment);
        }

        CoefficientSection.AddCharts(page, model);
        if (extras.Inference is { } inference)
        {
            InferenceSection.AddTo(page, model, inference);
        }

        PredictionSection.AddTo(page, model, rows);
        CoefficientSection.AddTable(page, model);
        return page;
    }

    private static string NothingFound(TuneResult? tuning) =>
        tuning is { AgainstNull: Comparison.WithinNoise } ? $"{tuning.NothingFound} {(tuning.SelectsAny ? "The selected features may all be chance. " : "")}" : "";

    private static string HeldOutShare(TuneResult? tuning) => tuning is { SelectsAny: true, Model: var model }
        ? $" It explains {Percent(tuning.HeldOutExplained)} of the {ModelWords.Explained(model)} in held-out rows, and {Percent(model.DevianceExplained)} in the fitted ones."
        : "";

    private static string Selection(SlopeModel model) =>
        $"{(model.Blend.Count > 0 ? $"A blend of {Count(model.Blend.Count, "fit")}" : Subject(model.Penalty))} selects {Whole(model.Support.Count)} of {Count(model.FeatureNames.Count, "feature")}.";

    /// <summary>The most honest score that there is.</summary>
    private static string Quality(SlopeModel model, FitExtras extras) => extras switch
    {
        { Assessment: { } nested } =>
            $"On rows that had no say in the tuning, the {Name(nested.Metric)} is {Number(nested.Score)}, {Against(nested.AgainstLasso, nested.LassoScore)}.",
        { Tuning: { } tuning } when model is { Penalty.IsPlainLasso: true, Blend: [] } =>
            $"Its cross-validated {Name(tuning.Metric)} is {Number(tuning.Best.Mean)}, with a standard error of {Number(tuning.Best.StandardError, 2)}.",
        { Tuning: { } tuning } =>
            $"Its cross-validated {Name(tuning.Metric)} is {Number(tuning.Best.Mean)}, {Against(tuning.AgainstLasso, tuning.Lasso.Mean)}.",
        { Fdr: { } fdr } =>
            $"That is set for a false discovery rate of {Number(model.Penalty.Q)} at a noise level of {Number(fdr.Sigma)}, and assumes independent columns, Gaussian noise and a sparse signal.",
        _ => $"It explains {Percent(model.DevianceExplained)} of the {ModelWords.Explained(model)} in the rows that it was fitted to.",
    };

    private static string Against(Comparison comparison, double lasso) => comparison switch
    {
        Comparison.Better => $"better than the lasso's {Number(lasso)}",
        Comparison.Worse => $"worse than the lasso's {Number(lasso)}",
        Comparison.WithinNoise => $"within the noise of the lasso's {Number(lasso)}",
        _ => $"and the lasso's is {Number(lasso)} at the listed strengths, which may miss its best",
    };

    private static void AddBlend(Page page, IReadOnlyList<BlendMember> members)
    {
        if (members.Count > 0)
        {
            page.Heading("The blend")
                .Paragraph("The model is the weighted mean of these fits. Its gain comes from averaging, more than from any one shape.")
                .Table(
                    ["member", "λ", "weight", "features", "relative gap"],
                    members.Select(member => new[] { Shape(member.Penalty), Number(member.Penalty.Lambda, 4), Percent(member.Weight), Whole(member.Features), Number(member.RelativeGap, 1) }));
        }
    }

    private static void AddAssessment(Page page, AssessResult result) => page
        .Heading("Nested cross-validation")
        .Paragraph("The score that chose a penalty flatters it. Here the whole tuning is repeated without each fold, and scored on that fold.")
        .Table(
            ["", Name(result.Metric), "standard error"],
            [
                ["chosen penalty", Number(result.Score, 4), Number(result.StandardError, 2)],
                ["lasso", Number(result.LassoScore, 4), Number(result.LassoStandardError, 2)],
                ["difference, paired by fold", Number(result.Difference), Number(result.DifferenceStandardError, 2)],
            ]);
}
