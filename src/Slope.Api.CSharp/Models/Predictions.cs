using Slope.Core;

namespace Slope;

/// <summary>Applies a model to the rows of a data set.</summary>
internal static class Predictions
{
    public static double[][] Means(SlopeModel model, Dataset data) => model.Linear.Means(LinearWithOffsets(model, data), data.RowName).OrThrow();

    /// <summary>The linear predictors, one output after another.</summary>
    public static double[] LinearWithOffsets(SlopeModel model, Dataset data)
    {
        ArgumentNullException.ThrowIfNull(data);
        RequireOffsets(model, data.Offsets is not null, nameof(data));
        return Linear(model, data, data.Offsets);
    }

    /// <inheritdoc cref="LinearWithOffsets"/>
    public static double[] Linear(SlopeModel model, Dataset data, IReadOnlyList<double>? offsets)
    {
        var matched = new MatchedColumns(model, data);
        return model.Linear.Linear(matched.Matrix.Store, matched.ColumnOf, offsets.ToArrayOption());
    }

    public static void RequireOffsets(SlopeModel model, bool areGiven, string argument)
    {
        if (model.HasOffset != areGiven)
        {
            throw new ArgumentException(model.HasOffset ? "The model was fitted with offsets, so the rows need theirs." : "The rows have offsets, but the model was fitted without any.", argument);
        }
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
                $"There is no survival curve for {data.RowName(row)}, whose stratum is {(stratum.Length == 0 ? "missing" : $"'{stratum}'")}. The model has {Printing.Quoted(known)}.", nameof(data))),
        ];
    }

    /// <summary>A Cox model's relative risk for a row whose features are at their means.</summary>
    public static double RiskOfMeanRow(Fit fit) => Math.Exp(fit.Intercepts[0] + fit.Terms.Sum(term => term.Coefficient * term.Mean));

    public static double[] SurvivalOfMeanRow(SlopeModel model, int stratum, double[] times) => Survival.ofRisks(model.Baselines[stratum], times, [RiskOfMeanRow(model.Fit)]).OrThrow()[0];
}
