using Slope.Core;
using Slope.Core.Fitting;
using Slope.Core.Penalties;

namespace Slope;

/// <summary>A fitted model, with its certificate. It never changes, and is safe to share between threads.</summary>
[StructuredFormatDisplay(Printing.Property)]
public sealed partial class SlopeModel
{
    // Made on first use, because a path over a million features would otherwise hold fifty dense vectors.
    private IReadOnlyList<double>? coefficients;
    private IReadOnlyList<ModelTerm>? terms;
    private IReadOnlyList<int>? support;
    private LinearModel? linear;

    internal SlopeModel(Fit fit, ModelSchema schema) => (Fit, Schema) = (fit, schema);

    /// <summary>The distribution of the response.</summary>
    public Family Family => FamilyChoice.Of(Fit.Family).Family;

    /// <summary>A Tweedie model's power, or null.</summary>
    public double? Power => FamilyChoice.Of(Fit.Family).Power;

    /// <summary>A negative binomial model's dispersion, or null.</summary>
    public double? Dispersion => FamilyChoice.Of(Fit.Family).Dispersion;

    /// <summary>How a Cox model counted events at the same time, or null.</summary>
    public Ties? Ties => FamilyChoice.Of(Fit.Family).Ties;

    /// <summary>The penalty. A blend has that of its heaviest member.</summary>
    public Penalty Penalty => new(Fit.Penalty);

    /// <summary>
    /// The fits whose weighted mean this model is, from the heaviest down, or none. A blend's <see cref="RelativeGap"/> is their
    /// largest, and its <see cref="Objective"/> their mean.
    /// </summary>
    public IReadOnlyList<BlendMember> Blend { get; internal init; } = [];

    /// <summary>The penalty's strength.</summary>
    public double Lambda => Fit.Penalty.Lambda;

    /// <summary>How many coefficients take λ₁, also when a fraction was given; null if the shape is not two levels.</summary>
    public int? Top => Penalty.Split is { } split ? split.Count ?? WeightsModule.top(split.Value, Fit.Ranked) : null;

    /// <summary>The intercept. A Cox model has 0, unless its relative risks would then be beyond e^±100. A model of several classes or responses has <see cref="Intercepts"/> instead.</summary>
    public double Intercept => Fit.Intercepts[OnlyOutput("an intercept", nameof(Intercepts))];

    /// <summary>The intercept of each class of a multinomial model, or of each response, or else the only one.</summary>
    public IReadOnlyList<double> Intercepts => Array.AsReadOnly(Fit.Intercepts);

    /// <summary>All p coefficients, in the data's own units. A model of several classes or responses has <see cref="CoefficientsOf"/> instead.</summary>
    public IReadOnlyList<double> Coefficients => coefficients ??= Array.AsReadOnly(CoefficientsOf(OnlyOutput("coefficients", nameof(CoefficientsOf))));

    /// <summary>The nonzero coefficients, by feature and then by class or response.</summary>
    public IReadOnlyList<ModelTerm> Terms => terms ??= [.. Enumerable.Range(0, Fit.Terms.Length).Select(Named)];

    /// <summary>The indices of the features that have a nonzero coefficient.</summary>
    public IReadOnlyList<int> Support => support ??= Array.AsReadOnly(FitModule.selected(Fit));

    /// <summary>The sets of two or more terms whose standardized magnitudes are exactly equal, from the largest down. Each is in the features' order, and <see cref="ModelTerm.Gradient"/> ranks it.</summary>
    public IReadOnlyList<IReadOnlyList<ModelTerm>> SharedGroups => [.. FitModule.sharedIndices(Fit).Select(group => Array.ConvertAll(group, index => Terms[index]))];

    /// <summary>Half of the mean deviance, RSS/2n for least squares, plus the penalty. A Cox model has its negative log partial likelihood over n in place of the deviance. A relaxed model has that of the fit it came from.</summary>
    public double Objective => Fit.Objective;

    /// <summary>The duality gap over all columns, relative to the objective. No model has an objective lower by more than this share.</summary>
    public double RelativeGap => Fit.RelativeGap;

    /// <summary>Whether the gap is within the tolerance, and is also small against the loss alone.</summary>
    public bool Converged => Fit.Converged;

    /// <summary>The iterations that the fit took.</summary>
    public int Iterations => Fit.Iterations;

    /// <summary>The share of the deviance in the fitted rows that the penalized features explain: R² for least squares.</summary>
    public double DevianceExplained => Fit.Explained;

    /// <summary>The number of rows in the data that it was fitted to.</summary>
    public int Rows => Schema.Rows;

    /// <summary>The names of all p features.</summary>
    public IReadOnlyList<string> FeatureNames => Schema.Names;

    /// <summary>The name of the response, if it had one.</summary>
    public string? TargetName => Schema.TargetName;

    /// <summary>The responses if there are several, and otherwise none.</summary>
    public IReadOnlyList<string> ResponseNames => [.. Schema.ResponseNames];

    /// <summary>The strata of a Cox model, or none. Each has its own survival curve.</summary>
    public IReadOnlyList<string> Strata => [.. Schema.Strata];

    /// <summary>The classes, or none. A binomial model gives the probability of the last.</summary>
    public IReadOnlyList<string> ClassLabels => [.. Schema.ClassLabels];

    /// <summary>The categorical columns whose indicators are among the features.</summary>
    public IReadOnlyList<Category> Categories => Schema.Categories;

    /// <summary>Whether it was fitted with offsets, which new rows must then have too.</summary>
    public bool HasOffset => Schema.HasOffset;

    /// <summary>The name of the offsets, if they had one.</summary>
    public string? OffsetName => Schema.OffsetName;

    /// <summary>Whether it was fitted with missing features filled by their means, as those of new rows then are.</summary>
    public bool FillsMissingWithMeans => Schema.FillsMissingWithMeans;

    internal Fit Fit { get; }

    internal ModelSchema Schema { get; }

    internal LinearModel Linear => linear ??= new(Fit.Family.Distribution, Fit.Intercepts, Fit.Terms, FarSlopes is null ? [] : Extrapolation.Limits(this, FarSlopes));

    /// <summary>A Cox model's baseline hazard for each stratum, or its only one.</summary>
    internal BaselineHazard[] Baselines { get; init; } = [];

    /// <summary>For each term, its gradient if it shares its magnitude, and otherwise NaN. Null if they were not measured.</summary>
    internal double[]? Gradients { get; init; }

    /// <summary>For each term of a blend, its slope far outside the fitted range. Null if the model is linear everywhere.</summary>
    internal double[]? FarSlopes { get; init; }

    /// <summary>The terms' indices from the largest standardized magnitude down, with tied ones in the order of their evidence.</summary>
    internal int[] Ranking => TiedTerms.ranking(Gradients ?? new double[Fit.Terms.Length], Fit);

    internal IEnumerable<ModelTerm> RankedTerms => Ranking.Select(index => Terms[index]);

    /// <summary>Whether each class or response has its own intercept and coefficients.</summary>
    internal bool HasSeveralOutputs => Fit.Intercepts.Length > 1;

    /// <summary>The class whose probability the only output gives, as in a binomial model, or null.</summary>
    internal string? PositiveClass => Schema.ClassLabels is [_, var positive] && !HasSeveralOutputs ? positive : null;

    /// <summary>The family's parameter in words, or null.</summary>
    internal string? Parameter =>
        Power is { } power ? $"power {Printing.Number(power)}"
        : Dispersion is { } dispersion ? $"dispersion {Printing.Number(dispersion)}"
        : Ties is { } ties ? $"{ties}'s ties{(Schema.Strata.Count > 1 ? $" and {Printing.Whole(Schema.Strata.Count)} strata" : "")}" : null;

    /// <summary>The last time at which a Cox model's hazard is known, or null.</summary>
    internal double? LastTime => Baselines.Max(hazard => (double?)hazard.LastTime);

    internal string Printed => ToString();

    /// <summary>Reads a saved model.</summary>
    /// <exception cref="InvalidDataException">The file is not a whole model.</exception>
    public static SlopeModel Load(string path)
    {
        using FileStream stream = File.Exists(path) ? File.OpenRead(path) : throw new FileNotFoundException($"There is no model file '{path}'.", path);
        return ModelFile.Read(stream, $"'{path}'");
    }

    /// <inheritdoc cref="Load(string)"/>
    public static SlopeModel Load(Stream stream) => ModelFile.Read(stream, "The stream");

    /// <summary>Saves the model as JSON. The file is written whole or not at all.</summary>
    public void Save(string path) => AtomicFile.Write(path, Save);

    /// <summary>Writes the model as JSON.</summary>
    public void Save(Stream stream) => ModelFile.Write(this, stream);

    /// <summary>All p coefficients of one class of a multinomial model, by its index in <see cref="ClassLabels"/>, or of one of <see cref="ResponseNames"/>.</summary>
    public double[] CoefficientsOf(int classIndex)
    {
        CheckClass(classIndex);
        return FitModule.coefficients(classIndex, Fit);
    }

    /// <summary>The same model, which gives a missing value its feature's mean in the fitted rows, even if those had none missing.</summary>
    public SlopeModel WithMissingFilled() =>
        new(Fit, Schema with { FillsMissingWithMeans = true }) { Blend = Blend, Baselines = Baselines, Gradients = Gradients, FarSlopes = FarSlopes };

    /// <summary>A short summary.</summary>
    public override string ToString() => ModelSummary.Of(this);

    /// <summary>The class or response that an output belongs to, or null if the model has only one output.</summary>
    internal string? OutputName(int output) => HasSeveralOutputs ? Schema.OutputNames[output] : null;

    internal double? GradientOf(int term) => Gradients?[term] is { } gradient and not double.NaN ? gradient : null;

    /// <summary>The penalized terms alone, for reading and scoring rows. It is no fit, and is never handed out.</summary>
    internal SlopeModel WithoutCovariates()
    {
        HashSet<int> kept = [.. Schema.Form.Keep];
        T[] Penalized<T>(T[] ofTerms) => [.. ofTerms.Where((_, index) => !kept.Contains(Fit.Terms[index].Feature))];
        var fit = new Fit(Fit.Family, Fit.Penalty, Fit.Features, Fit.Ranked, new double[Fit.Intercepts.Length], Penalized(Fit.Terms), Fit.Objective, Fit.RelativeGap, Fit.Converged, Fit.Iterations, Fit.Explained);
        SeenColumn[]? seen = Schema.Seen?.Where(column => column.Feature is { } feature && !kept.Contains(feature)).ToArray();
        return new SlopeModel(fit, Schema with { HasOffset = false, Seen = seen, Strata = [] }) { FarSlopes = FarSlopes is null ? null : Penalized(FarSlopes) };
    }

    private ModelTerm Named(int index) =>
        new(Fit.Terms[index], Schema.Names[Fit.Terms[index].Feature], Fit.Family.IsMultinomial ? OutputName(Fit.Terms[index].Output) : null, Schema.ResponseNames.ElementAtOrDefault(Fit.Terms[index].Output), GradientOf(index));

    private void CheckClass(int classIndex)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(classIndex);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(classIndex, Fit.Intercepts.Length);
    }

    private int OnlyOutput(string what, string alternative) =>
        HasSeveralOutputs ? throw new InvalidOperationException($"{(Fit.Family.IsMultinomial ? $"A multinomial model has {what} for each class" : $"The model has {what} for each response")}. Use {alternative}.") : 0;
}
