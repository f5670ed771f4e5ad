namespace Slope.Reports;

/// <summary>What a page says of a model beyond <see cref="ModelSummary"/>'s sentences.</summary>
internal static class ModelWords
{
    /// <summary>The most characters of a user's name in a sentence.</summary>
    private const int LongestName = 80;

    public static string Quoted(string name) => $"“{Markup.Shorten(name, LongestName)}”";

    public static string Title(SlopeModel model) => ModelSummary.Title(model, Quoted);

    /// <summary>What the explained share is a share of. Kept columns are in the null model, so it is what they leave.</summary>
    public static string Explained(SlopeModel model) => (model.Schema.Form.Keep.Length > 0 ? "remaining " : "") + ModelSummary.Variation(model);

    /// <summary>What the penalty sees.</summary>
    public static string Unit(SlopeModel model) => model.Schema.Form.Standardize ? "standardized coefficient" : "coefficient";

    /// <summary>The size of the data, and whatever sets the model apart from a plain one.</summary>
    public static string Form(SlopeModel model)
    {
        ModelForm form = model.Schema.Form;
        string?[] sentences =
        [
            $"The data has {ModelSummary.Source(model.Schema)} and {Count(model.FeatureNames.Count, "feature")}.",
            ModelSummary.Classes(model, Quoted),
            model.Parameter is { } parameter ? $"It is fitted with {parameter}." : null,
            form.HasFactors ? "The penalty sees each coefficient times its feature's factor." : null,
            model.ResponseNames.Count > 0 ? "The penalty ranks each feature by the length of its coefficients, so it is selected for all responses or for none." : null,
            form.Grouped ? "The penalty ranks whole groups of features, so a group is selected or left out together." : null,
            form.Keep.Length > 0 ? $"There is no penalty on {Count(form.Keep.Length, "kept feature")}, and the {Explained(model)} is what a fit of those alone leaves." : null,
            form.NonNegative ? "Penalized coefficients are held at 0 or above." : null,
            form.Relaxed ? "The selected features are refitted without the penalty." : null,
        ];
        return string.Join(' ', sentences.OfType<string>());
    }

    /// <summary>Warns if something that assumes independent columns does not have them.</summary>
    public static Page Independence(this Page page, string what, ColumnCorrelation correlation) => correlation.IsCorrelated
        ? page.Warning($"Do not rely on {what}.", ModelSummary.Correlated(correlation, " The theory needs independent columns."))
        : page;

    /// <summary>Says that the fits are certified, or warns that some are not.</summary>
    public static Page Certificate(this Page page, IReadOnlyList<SlopeModel> models) => models.All(model => model.Converged)
        ? page.Paragraph($"{Form(models[0])} {ShortExponents(ModelSummary.Certificate(models))}")
        : page.Warning("Not converged.", $"{ShortExponents(ModelSummary.Unconverged(models))}.").Paragraph(Form(models[0]));
}
