using Slope.Core;
using Slope.Core.Planning;

namespace Slope;

/// <summary>Forecasts what a larger study would find, and how many rows a goal needs.</summary>
public static class SlopePlanning
{
    /// <summary>A reference may lack this share of the features, as it does those that are constant in it.</summary>
    private const double MostAbsent = 0.1;

    /// <summary>Plans from a pilot's columns and its response, which is a number or two classes. A signal that is given needs no response.</summary>
    /// <exception cref="ArgumentException">The pilot is too small or has weights or an order, the reference has other features, or an option is out of range.</exception>
    public static StudyPlan Plan(Dataset pilot, PlanOptions? options = null, IProgress<double>? progress = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(pilot);
        options ??= new PlanOptions();
        using var reporter = new ProgressReporter(options.Threads, progress, cancellationToken);
        List<string> warnings = [];
        FSharpOption<Matrix>? reference = options.Reference is { } rows ? Aligned(rows, pilot, options.Keep, warnings) : null;
        if (options is { Signals: { } signals, Explained: { } explained })
        {
            if (pilot.Events is not null || pilot.ClassLabels is not null || options.Family is not (null or Family.Gaussian))
            {
                warnings.Add(PlanSummary.AsNumbers);
            }

            var given = new FitJob(WithoutResponse(pilot), new FitOptions { Keep = options.Keep });
            Core.Theory.Prior prior = (options.Prior ?? Prior.Constant(1)).Value;
            return new(StudyPlanModule.assume(signals, prior, explained, given.Settings, reporter.Control, options.Seed, options.Fdr, reference, given.Data).OrThrow(), null, warnings);
        }

        if (options is not { Signals: null, Explained: null, Prior: null })
        {
            throw new ArgumentException("A signal that is given needs both Signals and Explained.", nameof(options));
        }

        var job = new FitJob(pilot, options.Form);
        Core.Planning.StudyPlan plan = StudyPlanModule.learnWith(options.Iterations.ToOption(), job.Settings, reporter.Control, options.Seed, options.Fdr, reference, job.Data).OrThrow();
        return new(plan, new SignalResult(plan.Learned!.Value, job), warnings);
    }

    /// <summary>The same rows, with zeros for a response.</summary>
    private static Dataset WithoutResponse(Dataset data) => new(data.Matrix, new double[data.Rows], new DatasetOptions
    {
        FeatureNames = data.Names.AreGiven ? data.FeatureNames : null,
        Categories = data.Categories,
        Covariates = data.Covariates,
        Weights = data.Weights,
        Order = data.Order,
        FillMissingWithMeans = true,
    });

    /// <summary>The reference's columns in the pilot's order. One that it lacks is all zeros.</summary>
    private static FSharpOption<Matrix> Aligned(Dataset reference, Dataset pilot, IReadOnlyList<string> keep, List<string> warnings)
    {
        int[] places = [.. pilot.FeatureNames.Select(name => reference.Names.Find(name) ?? -1)];
        HashSet<int> optional = [.. new FeatureFinder(pilot).Kept(keep)];
        string[] absent = [.. pilot.FeatureNames.Where((_, feature) => places[feature] < 0 && !optional.Contains(feature))];
        string lacks = $"The reference lacks {Printing.Count(absent.Length, "feature")} of the pilot's {Printing.Whole(pilot.Features)}: {Summary.firstFew(absent)}.";
        if (absent.Length > MostAbsent * (pilot.Features - optional.Count))
        {
            throw new ArgumentException($"{lacks} It must have the same columns, under the same names.", nameof(reference));
        }

        if (reference.Rows <= pilot.Rows)
        {
            warnings.Add($"The reference has {Printing.Count(reference.Rows, "row")} and the pilot {Printing.Whole(pilot.Rows)}, so the reference was not used. Add the pilot's rows to it.");
        }
        else if (absent.Length > 0)
        {
            warnings.Add($"{lacks} The simulations go without them.");
        }

        return MatrixModule.pick(places, reference.Matrix);
    }
}
