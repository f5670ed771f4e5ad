using Slope.Core;

namespace Slope;

/// <summary>Matches new data to a model's features.</summary>
internal static class Predictions
{
    public static double[][] Means(SlopeModel model, Dataset data)
    {
        ArgumentNullException.ThrowIfNull(data);
        if (model.HasOffset != (data.Offsets is not null))
        {
            throw new ArgumentException(model.HasOffset ? "The model was fitted with offsets, so the rows need theirs." : "The rows have offsets, but the model was fitted without any.", nameof(data));
        }

        return FitModule.means(Linear(model, data, data.Offsets), model.Fit).OrThrow();
    }

    /// <summary>The linear predictors, one output after another.</summary>
    public static double[] Linear(SlopeModel model, Dataset data, IReadOnlyList<double>? offsets)
    {
        FSharpFunc<int, int> columnOf = FuncConvert.FromFunc(ColumnOf(model, data));
        double[] linear = FitModule.linearFilled(data.Matrix, columnOf, offsets.ToArrayOption(), model.Fit);
        if (model.FarSlopes is { } slopes)
        {
            Core.Fitting.FarValues.apply(data.Matrix, columnOf, Extrapolation.Limits(model, slopes), model.Fit, linear);
        }

        return linear;
    }

    /// <summary>The baseline hazard of each row's stratum.</summary>
    public static BaselineHazard[] Baselines(SlopeModel model, Dataset data)
    {
        IReadOnlyList<string> known = model.Schema.Strata;
        if (known.Count == 0)
        {
            return [.. Enumerable.Repeat(model.Baselines[0], data.Rows)];
        }

        IReadOnlyList<string> strata = data.Strata
            ?? throw new ArgumentException($"Each stratum has its own survival curve, so the rows need their strata{(model.Schema.StrataName is { } name ? $", in the column '{name}'" : "")}.", nameof(data));
        Dictionary<string, BaselineHazard> byName = known.Zip(model.Baselines).ToDictionary();
        return
        [
            .. strata.Select((stratum, row) => byName.GetValueOrDefault(stratum) ?? throw new ArgumentException(
                $"There is no survival curve for {data.RowName(row)}, whose stratum is {(stratum.Length == 0 ? "missing" : $"'{stratum}'")}. The model has {Printing.List(known.Select(one => $"'{one}'"), 5)}.", nameof(data))),
        ];
    }

    /// <summary>A Cox model's relative risk for a row whose features are at their means.</summary>
    public static double RiskOfMeanRow(Fit fit) => Math.Exp(fit.Intercepts[0] + fit.Terms.Sum(term => term.Coefficient * term.Mean));

    public static double[] SurvivalOfMeanRow(SlopeModel model, int stratum, double[] times) => Survival.ofRisks(model.Baselines[stratum], times, [RiskOfMeanRow(model.Fit)]).OrThrow()[0];

    public static Func<int, int> ColumnOf(SlopeModel model, Dataset data)
    {
        FeatureNames names = model.Schema.Names;
        string? absent = data.Names.AreGiven ? model.Support.Select(feature => names[feature]).FirstOrDefault(name => data.Names.Find(name) is null) : null;
        if (data.Names.AreGiven && absent is null)
        {
            return feature => data.Names.Find(names[feature])!.Value;
        }

        if (absent is not null && names.AreGiven)
        {
            throw new ArgumentException($"The model uses the feature '{absent}', which the data lacks.", nameof(data));
        }

        return data.Features == names.Count
            ? feature => feature
            : throw new ArgumentException($"The model has {names.Count} features, but the rows have {data.Features}.", nameof(data));
    }
}
