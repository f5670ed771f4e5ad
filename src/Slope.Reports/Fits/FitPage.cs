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

        ScoredRows? rows = data.Statistics is not null || (model.Schema.IsFromStatistics && extras.Tuning is not null) ? null : extras.Tuning is null ? ScoredRows.Of(data, model) : ScoredRows.HeldOut(data, extras.Tuning, cancellationToken);
        string?[] answer = [TuningSummary.NothingFound(extras.Tuning), Selection(model), Quality(model, extras), HeldOutShare(extras.Tuning), extras.Signal is null ? null : SignalSummary.Rates(extras.Signal, model)];
        var page = new Page(ModelWords.Title(model), string.Join(' ', answer.OfType<string>()));
        foreach (string warning in extras.Tuning?.Warnings ?? (model is { HasOffset: true, ClassLabels: [] } ? SlopeRegression.FindWarnings(data, new FitOptions { Family = model.Family, Power = model.Power, Dispersion = model.Dispersion }) : []))
        {
            page.Warning("Take care.", warning);
        }

        page.Doubts(extras.Signal).Certificate([model]).Paragraph(data.Statistics is { } statistics ? $"{statistics.Regularization}. {statistics.Disagreement}" : null);
        if (extras.Fdr is not null)
        {
            page.Independence("that rate", SlopeInference.MeasureCorrelation(data, new FitOptions { Intercept = model.Schema.Form.Intercept }, cancellationToken));
        }

        page.Paragraph(extras.Tuning?.Smaller is { } smaller ? $"{TuningSummary.Smaller(extras.Tuning, smaller, Name(extras.Tuning.Metric))} {extras.HowToFitSmaller ?? "TuneResult.Smaller holds it."}" : null);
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
        if (extras.Signal is { } signal)
        {
            SignalPage.AddTo(page, signal, data, model, cancellationToken);
        }

        if (extras.Inference is { } inference)
        {
            InferenceSection.AddTo(page, inference);
        }

        if (rows is not null)
        {
            PredictionSection.AddTo(page, model, rows);
        }

        CoefficientSection.AddTable(page, model);
        return page;
    }

    private static string? HeldOutShare(TuneResult? tuning) => tuning is { SelectsAny: true } ? $"It explains {ModelSummary.Explained(tuning.Model, tuning)}." : null;

    private static string Selection(SlopeModel model) =>
        $"{(model.Blend.Count > 0 ? ModelSummary.Blend(model) : Subject(model.Penalty))} selects {Whole(model.Support.Count)} of {Count(model.FeatureNames.Count, "feature")}.";

    /// <summary>The least biased score that is known.</summary>
    private static string Quality(SlopeModel model, FitExtras extras) => extras switch
    {
        { Assessment: { } nested } =>
            $"On rows that had no say in the tuning, the {Name(nested.Metric)} is {Number(nested.Score)}, and the lasso's is {Number(nested.LassoScore)}. {TuningSummary.AgainstLasso(nested)}",
        { Tuning: { } tuning } when model is { Penalty.IsPlainLasso: true, Blend: [] } =>
            $"Its cross-validated {Name(tuning.Metric)} is {Number(tuning.Best.Mean)}, with a standard error of {Number(tuning.Best.StandardError, 2)}.",
        { Tuning: { } tuning } =>
            $"Its cross-validated {Name(tuning.Metric)} is {Number(tuning.Best.Mean)}, and the lasso's is {Number(tuning.Lasso.Mean)}. {TuningSummary.AgainstLasso(tuning)}",
        { Fdr: { } fdr } => $"{ModelSummary.Fdr(fdr)} {ModelSummary.FdrAssumptions}",
        _ => $"It explains {ModelSummary.Explained(model)}.",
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
        .Paragraph("The score that chose a penalty is optimistic, being the best of many. Here the whole tuning is repeated without each fold, and scored on that fold.")
        .Table(
            ["", Name(result.Metric), "standard error"],
            [
                ["chosen penalty", Number(result.Score, 4), Number(result.StandardError, 2)],
                ["lasso", Number(result.LassoScore, 4), Number(result.LassoStandardError, 2)],
                ["difference, paired by fold", Number(result.Difference), Number(result.DifferenceStandardError, 2)],
            ]);
}
