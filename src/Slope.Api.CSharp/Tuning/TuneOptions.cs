using System.Text.Json.Serialization;
using Microsoft.FSharp.Collections;

namespace Slope;

/// <summary>What cross-validation searches and how, beside the form of its models. An empty list asks for the default grid.</summary>
public sealed record TuneOptions : FitOptions
{
    private readonly SetMark seedMark;

    /// <summary>The defaults: five folds over strength, ratio and top.</summary>
    public TuneOptions()
    {
    }

    /// <summary>The default search for a model of a given form.</summary>
    public TuneOptions(FitOptions form)
        : base(form)
    {
    }

    /// <summary>A penalty whose shape is kept, so that only the strength is tuned. Null tunes two levels.</summary>
    public Penalty? Shape { get; init; }

    /// <summary>The strengths.</summary>
    public IReadOnlyList<double> Lambdas { get; init => field = ValueList.Of(value); } = ValueList.Of<double>([]);

    /// <summary>The ratios λ₂/λ₁. If there is just one, the lasso is scored but cannot be chosen.</summary>
    public IReadOnlyList<double> Ratios { get; init => field = ValueList.Of(value); } = ValueList.Of<double>([]);

    /// <summary>How many coefficients take λ₁.</summary>
    public IReadOnlyList<Split> Splits { get; init => field = ValueList.Of(value); } = ValueList.Of<Split>([]);

    /// <summary>The ridges to try with each shape. With none it is that of <see cref="Shape"/>, or else 0; a blend then has its own.</summary>
    public IReadOnlyList<double> Ridges { get; init => field = ValueList.Of(value); } = ValueList.Of<double>([]);

    /// <summary>Whether to search a default grid of ridges, and ridge regression itself, in place of <see cref="Ridges"/>.</summary>
    public bool AutoRidge { get; init; }

    /// <summary>The number of folds. They are random and stratified for classes and events, or blocks of time if the data set has an order.</summary>
    public int Folds { get; init; } = Core.TuningSettings.Default.Folds;

    /// <summary>A fold label for each row, in place of random folds.</summary>
    public IReadOnlyList<int>? FoldLabels { get; init => field = ValueList.OrNull(value); }

    /// <summary>
    /// For summary statistics: a cohort with a numeric response, on which to score the fits in place of splits of the statistics. Its features are
    /// matched by name, and its <see cref="Dataset.Covariates"/> are regressed out of its response.
    /// </summary>
    [JsonConverter(typeof(SlopeJsonConverter))]
    public Dataset? Validation { get; init; }

    /// <summary>Null is the MSE for least squares, and the deviance otherwise.</summary>
    public Metric? Metric { get; init; }

    /// <summary>Which candidate is chosen.</summary>
    public SelectionRule Rule { get; init; }

    /// <summary>The seed of the random folds.</summary>
    public int Seed { get; init => (field, seedMark) = (value, new SetMark(true)); } = Core.TuningSettings.Default.Seed;

    /// <summary>
    /// A folder that keeps each shape's finished path, so that a killed run resumes and shards can share the work. Paths of other
    /// data or settings are never used. Nested cross-validation keeps nothing.
    /// </summary>
    public string? Folder { get; init; }

    /// <summary>Whether <see cref="Seed"/> was set, even to its default. ML.NET's trainers use their context's seed if it was not.</summary>
    internal bool IsSeedSet => seedMark.IsSet;

    private Core.Ridges RidgeGrid =>
        !AutoRidge ? Core.Ridges.NewGiven(ListModule.OfSeq(Ridges.Count == 0 && Shape is { Ridge: > 0 and var own } ? [own] : Ridges))
        : Ridges.Count == 0 ? Core.Ridges.Auto
        : throw new ArgumentException($"{nameof(AutoRidge)} chooses the ridges, so leave {nameof(Ridges)} empty.");

    internal Core.CrossValidation.TuningSpec ToCore(Core.FitSettings model, Dataset data) => new(
        model,
        OptionModule.OfObj(Shape?.Value.Shape!),
        ListModule.OfSeq(Lambdas),
        ListModule.OfSeq(Ratios),
        ListModule.OfSeq(Splits.Select(split => split.Value)),
        RidgeGrid,
        Folds,
        FoldLabels.ToArrayOption(),
        OptionModule.OfObj(Metric?.ToCore()!),
        Rule.ToCore(),
        Seed,
        depth: null,
        Validation is null ? null : CohortFor(data, Validation));

    private static FSharpOption<Core.CrossValidation.ValidationCohort> CohortFor(Dataset statistics, Dataset cohort)
    {
        if (statistics.Statistics is null || cohort.Statistics is not null || cohort.Response is null || cohort.ClassLabels?.Count > 2 || cohort.Events is not null)
        {
            throw new ArgumentException("A validation cohort is for tuning summary statistics, and needs a response of numbers or two classes. Rows are tuned by cross-validation.");
        }

        (_, int[] columns, double[] signs) = cohort.Alignment is { } matched && matched.Panel == statistics.Names
            ? matched
            : (statistics.Names, [.. statistics.FeatureNames.Select(name => cohort.Names.Find(name) ?? -1)], [.. Enumerable.Repeat(1.0, statistics.Features)]);
        return Array.Exists(columns, column => column >= 0)
            ? new Core.CrossValidation.ValidationCohort(cohort.Value, ListModule.OfSeq(new FeatureFinder(cohort).Kept([])), columns, signs)
            : throw new ArgumentException("The validation cohort has none of the statistics' features.");
    }

    /// <summary>All marks are equal, so that options with equal values stay equal.</summary>
    private readonly record struct SetMark(bool IsSet)
    {
        public bool Equals(SetMark other) => true;

        public override int GetHashCode() => 0;
    }
}
