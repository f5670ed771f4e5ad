using System.Runtime.CompilerServices;
using Slope.Core;
using Slope.Core.Discovery;

namespace Slope;

/// <summary>
/// Passes data to the core for F# callers, and wraps the core's results in the façade's types. The core knows columns and classes
/// only by number, so this remembers the data set that has their names.
/// </summary>
internal static class CoreValues
{
    /// <summary>
    /// The data set behind each value that <see cref="DataOf"/> made. The key is that value's own function for naming rows, because
    /// the core copies the record whenever it adds weights or the like, and every copy shares that function.
    /// </summary>
    private static readonly ConditionalWeakTable<Func<int, string>, Dataset> Sources = [];

    /// <summary>Text labels are always classes, and numbers are if asked. Covariates get a penalty factor of 0.</summary>
    public static Core.Data DataOf(Dataset source, bool asClasses)
    {
        Core.Data data = source.WithLevels(asClasses || source.ClassLabels is not null ? Classes(source).Applied(source) : source.Value);

        // A new delegate, since several data sets can share one way to name their rows.
        data = DataModule.withRowNames(source.RowName.Invoke, data.EventsName, data);
        Sources.Add(data.RowName, source);
        HashSet<int> kept = [.. new FeatureFinder(source).Kept([])];
        return kept.Count == 0 ? data : DataModule.withFactors([.. Enumerable.Range(0, source.Features).Select(feature => kept.Contains(feature) ? 0.0 : 1)], data).OrThrow();
    }

    /// <summary>The data set that the data came from, with whatever the core has added to its rows since.</summary>
    public static Dataset DatasetOf(Core.Data data)
    {
        Sources.TryGetValue(data.RowName, out Dataset? source);
        double[]? offsets = data.RowOffsets?.Value;
        bool hasOwnOffsets = offsets is not null && source?.Offsets?.SequenceEqual(offsets) == true;
        bool hasSeveral = data.MoreResponses.Length > 0;
        return new Dataset(data.Features, hasSeveral ? null : source?.Response ?? data.Response, new DatasetOptions
        {
            Responses = hasSeveral ? [data.Y, .. data.MoreResponses] : null,
            ResponseNames = hasSeveral && source?.Responses.Count == data.MoreResponses.Length + 1 ? source.ResponseNames : null,
            Entries = data.Entries?.Value,
            Strata = data.Strata is null ? null
                : source?.Value.Strata?.Value.SequenceEqual(data.Strata.Value) == true ? source.Strata
                : Array.ConvertAll(data.Strata.Value, stratum => FormattableString.Invariant($"{stratum}")),
            StrataName = source?.StrataName,
            Weights = data.RowWeights?.Value,
            Offsets = offsets,
            Order = data.Times?.Value,
            Events = data.Events?.Value,
            FillMissingWithMeans = source?.FillsMissingWithMeans ?? data.Incomplete.Length > 0,
            FeatureNames = source is { Names.AreGiven: true } ? source.FeatureNames : null,
            TargetName = source?.TargetName,
            ClassLabels = source?.ClassLabels,
            Categories = source?.Categories,
            MissingMarkers = source?.MissingMarkers,
            Notations = source?.Notations,
            EventName = source?.EventName,
            RowName = source?.RowName,
            OffsetName = hasOwnOffsets ? source!.OffsetName : null,
            OffsetNotation = hasOwnOffsets ? source!.OffsetNotation : default,
        })
        { Statistics = source?.Statistics };
    }

    public static SlopeModel Model(FitSettings settings, Core.Data data, Fit fit) => JobOf(settings, data, [fit]).Model(fit);

    public static SlopePath Path(FitSettings settings, Core.Data data, Fit[] fits) => JobOf(settings, data, fits).Path(fits, threads: 0);

    public static TuneResult Tuning(Validation validation)
    {
        Dataset dataset = DatasetOf(validation.Data);
        return new TuneResult(validation.Result, new FitJob(dataset, validation.Settings, validation.Data), dataset);
    }

    public static SelectionResult Selection(Discoveries found) => Selection(found, null);

    public static SelectionResult Selection(PlantedCheck check) => Selection(check.Discoveries, check);

    public static SignalResult Signal(FitSettings settings, Core.Data data, Core.Posterior.LearnedSignal signal) => signal.Posterior.Probabilities.Length == data.Features.Columns
        ? new(signal, new FitJob(DatasetOf(data), settings, data))
        : throw new ArgumentException($"The signal has {signal.Posterior.Probabilities.Length} features, but the data has {data.Features.Columns}.", nameof(data));

    public static StudyPlan Plan(FitSettings settings, Core.Data data, Core.Planning.StudyPlan plan) =>
        new(plan, plan.Learned is { } learned ? Signal(settings, data, learned.Value) : null, []);

    public static TheorySetting Setting(Core.Theory.Setting setting) => new(
        setting,
        new Prior(setting.Prior),
        setting.Dependence is Core.Theory.Dependence.Given { columns: var columns } ? new GivenColumns(columns, new Dataset(columns.Data.Features, null, new DatasetOptions { FillMissingWithMeans = true })) : null);

    /// <summary>A class that only rows of weight zero have comes last, under a number of its own, as the core can change the weights.</summary>
    private static ClassCoding Classes(Dataset source)
    {
        string[] ofRow = Array.ConvertAll(source.Value.Response, value => ClassCoding.LabelOf(source, value));
        string[] labels = [.. ClassCoding.Of(source, Family.Multinomial, null).Labels.Union(ofRow)];
        return new ClassCoding(labels, Array.ConvertAll(ofRow, label => (double)Array.IndexOf(labels, label)));
    }

    private static SelectionResult Selection(Discoveries found, PlantedCheck? check) => new(found, check, new FitJob(DatasetOf(found.Data), found.Settings, found.Data).Schema);

    /// <summary>The job of some fits, which must be of these settings and data.</summary>
    private static FitJob JobOf(FitSettings settings, Core.Data data, Fit[] fits)
    {
        var job = new FitJob(DatasetOf(data), settings, data);
        ArgumentException? Mismatch(Fit fit) =>
            fit.Features != data.Features.Columns ? new($"The fit has {fit.Features} features, but the data has {data.Features.Columns}.", nameof(data))
            : !fit.Family.Equals(settings.Family) ? new($"The fit's family is {fit.Family}, but that of the settings is {settings.Family}.", nameof(settings))
            : (fit.Intercepts.Length > 1 || job.Schema.ResponseNames.Count > 0) && fit.Intercepts.Length != job.Schema.OutputNames.Count ? new($"The fit has {fit.Intercepts.Length} {(fit.Family.IsGaussian ? "responses" : "classes")}, but the data has {job.Schema.OutputNames.Count}.", nameof(data))
            : null;
        return fits.Select(Mismatch).OfType<ArgumentException>().FirstOrDefault() is { } mismatch ? throw mismatch : job;
    }
}
