using System.Diagnostics.CodeAnalysis;
using Microsoft.FSharp.Collections;
using Slope.Core;
using Slope.Core.Fitting;

namespace Slope;

/// <summary>A data set and options in the core's terms, with names resolved and classes numbered.</summary>
internal sealed class FitJob
{
    private readonly SeenColumns seen;

    public FitJob(Dataset data, FitOptions options)
    {
        ArgumentNullException.ThrowIfNull(data);
        Family family = options.Family ?? (data.Events is not null ? Family.Cox : data.ClassLabels?.Count switch
        {
            null => Family.Gaussian,
            > 2 => Family.Multinomial,
            _ => Family.Binomial,
        });
        Core.Family distribution = new FamilyChoice(family, options.Power, options.Dispersion, options.Ties).ToCore();
        if (options.AutoPower && (family != Family.Tweedie || options.Power is not null))
        {
            throw new ArgumentException(family == Family.Tweedie ? $"{nameof(options.AutoPower)} estimates the power, so leave {nameof(options.Power)} null." : $"A power is for the tweedie family, not for {Choices.Spell(family)}.");
        }

        if (family == Family.Cox && data is { Events: null, Statistics: null })
        {
            throw new ArgumentException("A Cox model needs to know which rows ended in an event. Set ReadOptions.Event (or DatasetOptions.Events).");
        }

        if (data.Statistics is not null && (family != Family.Gaussian || !options.Intercept))
        {
            throw new ArgumentException("Summary statistics are fitted by least squares with an intercept. Those of a logistic regression serve too, as if its classes were 0 and 1.");
        }

        ClassCoding? classes = ClassesOf(data, distribution, options.PositiveClass);
        var finder = new FeatureFinder(data);
        double[]? factors = Factors(data, finder, options.Factors);
        IEnumerable<int> free = factors?.Index().Where(factor => factor.Item == 0).Select(factor => factor.Index) ?? [];
        int[] kept = [.. finder.Kept(options.Keep).Union(free).Order()];
        Data = data.WithLevels(classes?.Applied(data) ?? data.Value);
        Data = Reweights(factors) ? DataModule.withFactors(factors, Data).OrThrow() : Data;
        Settings = new FitSettings(
            distribution,
            options.Intercept,
            options.Standardize,
            ListModule.OfArray(kept),
            options.NonNegative,
            GroupLabels(data, finder, options.Groups).ToArrayOption(),
            options.Relax,
            options.Tolerance,
            options.MaxIterations,
            options.Solver.ToCore());
        (Schema, seen) = (SchemaOf(data, classes), new SeenColumns(data));
    }

    /// <summary>For what an F# caller fitted in the core. The data set supplies the names, and must read the response as the core did.</summary>
    public FitJob(Dataset data, FitSettings settings, Core.Data rows)
    {
        FitChecks.check(settings, rows).OrThrow();
        ClassCoding? classes = ClassesOf(data, settings.Family, positiveClass: null);
        double[] response = classes?.Codes ?? data.Value.Y;
        if (Enumerable.Range(0, data.Rows).Any(row => response[row] != rows.Y[row] && data.Weights?[row] != 0))
        {
            throw new ArgumentException($"The {FamilyChoice.Of(settings.Family).Name} family reads this data set's response in another way than the fit did. Pass classes by ToCore.classes, and give the data set itself any weights that leave a class out.", nameof(data));
        }

        (Settings, Data) = (settings, rows);
        (Schema, seen) = (SchemaOf(data, classes), new SeenColumns(data));
    }

    public Core.Data Data { get; }

    public FitSettings Settings { get; }

    public ModelSchema Schema { get; }

    /// <summary>The job with its family's parameter estimated, if the options ask for that. A fit with no penalty gets the joint maximum of its likelihood.</summary>
    public static FitJob Estimated(Dataset data, FitOptions options, CancellationToken cancellationToken, bool isUnpenalized = false)
    {
        var job = new FitJob(data, options);
        if (!options.AutoPower && options is not { Family: Family.NegativeBinomial, Dispersion: null })
        {
            return job;
        }

        Control control = Interop.ToControl(options.Threads, cancellationToken);
        var found = FamilyChoice.Of((isUnpenalized ? FamilyParameter.unpenalized(job.Settings, control, job.Data) : FamilyParameter.estimate(job.Settings, control, job.Data)).OrThrow());
        return new FitJob(data, options with { AutoPower = false, Power = found.Power, Dispersion = found.Dispersion });
    }

    public SlopeModel Model(Fit fit) => Model(fit, Schema.Form.Relaxed);

    /// <summary>A model that tuning could not relax says so.</summary>
    public SlopeModel Model(Fit fit, bool isRelaxed, WeightedFit[]? members = null) => Model(fit, isRelaxed, members ?? [], TiedTerms.gradients(Settings, Data, fit));

    /// <summary>A path's models go without their gradients, which would take a pass over the rows at every step.</summary>
    public SlopePath Path(IEnumerable<Fit> fits, int threads) => new(this, fits.Select(fit => Model(fit, Schema.Form.Relaxed, [], gradients: null)), threads);

    private SlopeModel Model(Fit fit, bool isRelaxed, WeightedFit[] members, double[]? gradients) =>
        new(fit, Schema with { Form = Schema.Form with { Relaxed = isRelaxed }, Seen = seen.Of(FitModule.selected(fit)) })
        {
            Baselines = fit.Family.Kind.IsTimes ? Survival.baselines(Data, fit).OrThrow() : [],
            Blend = [.. members.Select(member => new BlendMember(new Penalty(member.Fit.Penalty), member.Weight, member.Fit.RelativeGap, FitModule.selected(member.Fit).Length))],
            Gradients = gradients,
            FarSlopes = members.Length == 0 ? null : FarValues.commonSlopes(Array.ConvertAll(members, member => member.Fit), fit),
        };

    private ModelSchema SchemaOf(Dataset data, ClassCoding? classes)
    {
        int[] kept = [.. FitChecks.effective(Settings, Data).Keep.Order()];
        var form = new ModelForm(Settings.Intercept && !Settings.Family.Kind.IsTimes, Settings.Standardize, Settings.NonNegative, Settings.Groups is not null, Settings.Relax, kept)
        {
            HasFactors = Reweights(Data.Factors?.Value),
        };
        return new ModelSchema(Data.Statistics?.Value.SampleSize ?? data.Rows, data.Names, data.TargetName, classes?.Labels ?? [], data.Categories, data.Offsets is not null, data.OffsetName, data.FillsMissingWithMeans, data.MissingMarkers, form)
        {
            ResponseNames = data.ResponseNames,
            Strata = StrataOf(data),
            StrataName = data.StrataName,
            IsFromStatistics = data.Statistics is not null || Data.Statistics is not null,
        };
    }

    /// <summary>The label of each of the core's strata. One that no row has gets its number.</summary>
    private string[] StrataOf(Dataset data)
    {
        int[] strata = Data.Strata?.Value ?? [];
        ILookup<int, string> labels = strata.Index().ToLookup(row => row.Item, row => data.Strata![row.Index]);
        return [.. Enumerable.Range(0, strata.DefaultIfEmpty(-1).Max() + 1).Select(stratum => labels[stratum].FirstOrDefault(FormattableString.Invariant($"{stratum}")))];
    }

    /// <summary>Null if the family's response is not a class.</summary>
    private static ClassCoding? ClassesOf(Dataset data, Core.Family family, string? positiveClass)
    {
        var choice = FamilyChoice.Of(family);
        if (!family.Kind.IsClasses && data.ClassLabels is not null)
        {
            throw new ArgumentException($"The response holds classes, not numbers, so it needs the binomial or multinomial family, not {choice.Name}.");
        }

        if (!family.IsBinomial && positiveClass is not null)
        {
            throw new ArgumentException("Only the binomial family has a positive class.");
        }

        return family.Kind.IsClasses ? ClassCoding.Of(data, choice.Family, positiveClass) : null;
    }

    /// <summary>Factors of 0 and 1 alone only say which columns are kept.</summary>
    private static bool Reweights([NotNullWhen(true)] double[]? factors) => factors?.Any(factor => factor is not (0 or 1)) == true;

    private static double[]? Factors(Dataset data, FeatureFinder finder, IReadOnlyDictionary<string, double>? given)
    {
        if (given is null)
        {
            return null;
        }

        double?[] factors = new double?[data.Features];
        foreach ((string name, double factor) in given)
        {
            foreach (int feature in finder.Require(name, "give a factor"))
            {
                factors[feature] = factors[feature] is null || factors[feature] == factor ? factor : throw new ArgumentException($"The feature '{data.Names[feature]}' has two different factors.");
            }
        }

        return Array.ConvertAll(factors, factor => factor ?? 1);
    }

    private static int[]? GroupLabels(Dataset data, FeatureFinder finder, IReadOnlyDictionary<string, string>? groups)
    {
        if (groups is null)
        {
            return null;
        }

        int[] labels = [.. Enumerable.Range(0, data.Features)];
        foreach ((int number, IGrouping<string, string> group) in groups.GroupBy(entry => entry.Value, entry => entry.Key).Index())
        {
            foreach (int feature in group.SelectMany(name => finder.Require(name, "put in a group")))
            {
                labels[feature] = labels[feature] >= 0 || labels[feature] == ~number
                    ? ~number
                    : throw new ArgumentException($"The feature '{data.Names[feature]}' is in two groups.");
            }
        }

        return labels;
    }
}
