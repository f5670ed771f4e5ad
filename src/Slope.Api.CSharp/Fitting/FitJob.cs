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
        bool hasClasses = distribution.Kind.IsClasses;
        if (!hasClasses && data.ClassLabels is not null)
        {
            throw new ArgumentException($"The response holds classes, not numbers, so it needs the binomial or multinomial family, not {FamilyChoice.Spell(family)}.");
        }

        if (family != Family.Binomial && options.PositiveClass is not null)
        {
            throw new ArgumentException("Only the binomial family has a positive class.");
        }

        ClassCoding? classes = hasClasses ? ClassCoding.Of(data, family, options.PositiveClass) : null;
        var finder = new FeatureFinder(data);
        double[]? factors = Factors(data, finder, options.Factors);
        IEnumerable<int> free = factors?.Index().Where(factor => factor.Item == 0).Select(factor => factor.Index) ?? [];
        int[] kept = [.. options.Keep.Concat(data.Covariates).SelectMany(name => finder.Require(name, "keep")).Concat(free).Distinct().Order()];
        Data = classes?.Applied(data) ?? data.Value;
        Data = factors?.Any(factor => factor is not (0 or 1)) == true ? DataModule.withFactors(factors, Data).OrThrow() : Data;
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
        var form = new ModelForm(options.Intercept && !distribution.Kind.IsTimes, options.Standardize, options.NonNegative, options.Groups is not null, options.Relax, kept)
        {
            HasFactors = Data.Factors is not null,
        };
        seen = new SeenColumns(data);
        Schema = new ModelSchema(data.Rows, data.Names, data.TargetName, classes?.Labels ?? [], data.Categories, data.Offsets is not null, data.OffsetName, data.FillsMissingWithMeans, data.MissingMarkers, form);
    }

    public Core.Data Data { get; }

    public FitSettings Settings { get; }

    public ModelSchema Schema { get; }

    public SlopeModel Model(Fit fit) => Model(fit, Schema.Form.Relaxed);

    /// <summary>A model that tuning could not relax says so.</summary>
    public SlopeModel Model(Fit fit, bool isRelaxed, WeightedFit[]? members = null) => Model(fit, isRelaxed, members ?? [], TiedTerms.gradients(Settings, Data, fit));

    /// <summary>A path's models go without their gradients, which would take a pass over the rows at every step.</summary>
    public SlopePath Path(IEnumerable<Fit> fits) => new(fits.Select(fit => Model(fit, Schema.Form.Relaxed, [], gradients: null)));

    private SlopeModel Model(Fit fit, bool isRelaxed, WeightedFit[] members, double[]? gradients) =>
        new(fit, Schema with { Form = Schema.Form with { Relaxed = isRelaxed }, Seen = seen.Of(FitModule.selected(fit)) })
        {
            Baseline = fit.Family.Kind.IsTimes ? Survival.baseline(Data, fit).OrThrow() : null,
            Blend = [.. members.Select(member => new BlendMember(new Penalty(member.Fit.Penalty), member.Weight, member.Fit.RelativeGap, FitModule.selected(member.Fit).Length))],
            Gradients = gradients,
            FarSlopes = members.Length == 0 ? null : FarValues.commonSlopes(Array.ConvertAll(members, member => member.Fit), fit),
        };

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
