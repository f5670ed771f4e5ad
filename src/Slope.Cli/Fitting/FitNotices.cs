using MathNet.Numerics.Statistics;

namespace Slope.Cli;

/// <summary>What a user should know about the data and the fits, on standard error.</summary>
internal static class FitNotices
{
    /// <summary>A score that changed by less than this share at its last strength has levelled off.</summary>
    private const double Level = 0.01;

    private const double NearlyPoisson = 1e4;

    /// <summary>Beyond this ratio of standard deviations, one response has under 1% of another's weight in the loss.</summary>
    private const int UnlikeScales = 10;

    /// <summary>Warns before the fit, which such data can make fail. Returns the warnings, so that they are given only once.</summary>
    public static IReadOnlyList<string> BeforeFitting(Terminal terminal, Dataset data, FitOptions options)
    {
        IReadOnlyList<string> warnings = data.Offsets is null ? [] : SlopeRegression.FindWarnings(data, options);
        terminal.Warn(warnings);
        return warnings;
    }

    public static void OfData(Terminal terminal, Dataset data, FitOptions options, SlopeModel model)
    {
        OfFamily(terminal, data, options, model.Family);
        if (model.PositiveClass is not null && data.Weights is null && ClassCoding.HoldsProportions(data))
        {
            terminal.Note("The response holds proportions, and every row counts the same. Give the numbers of trials as --weights.");
        }

        if (model.Penalty.Kind == PenaltyKind.Gaussian && data.Weights is { } weights && weights.All(double.IsInteger) && weights.Any(weight => weight > 1))
        {
            terminal.Note($"Whole weights count as repeated rows, so the penalty is set for {Printing.Number(weights.Sum())} rows. If they are only relative, divide them by their largest.");
        }

        OfParameter(terminal, options, model);
        OfScales(terminal, data);
        RedundantFeatures redundant = SlopeRegression.FindRedundant(data, options);
        OfConstants(terminal, data, redundant);

        // The two indicators of a two-level category always mirror each other, which is no news.
        HashSet<string> mirrors = [.. data.Categories.Where(category => category.Levels.Count == 2).Select(category => category.Indicator(category.Levels[1]))];
        int[][] copies = [.. redundant.Duplicates.Select(set => set.Where(feature => !mirrors.Contains(data.FeatureNames[feature])).ToArray()).Where(set => set.Length > 1)];
        if (copies is [[var first, var second, ..], ..])
        {
            string example = Some(copies.Sum(set => set.Length - 1), $"'{data.FeatureNames[second]}' repeats '{data.FeatureNames[first]}'");
            terminal.Note($"{Printing.Count(copies.Sum(set => set.Length - 1), "duplicate column")}: {example}. The split of a coefficient between copies may not be unique.");
        }
    }

    public static void OfConvergence(Terminal terminal, IReadOnlyList<SlopeModel> models, FitOptions options)
    {
        if (models.Where(model => !model.Converged).MaxBy(model => model.RelativeGap) is { } worst)
        {
            string cause = worst.Iterations >= options.MaxIterations ? "Raise --max-iterations." : "Rounding stopped the progress; raise --tolerance or --lambda.";
            string fault = worst.RelativeGap > options.Tolerance ? $"not {Printing.Number(options.Tolerance)}" : "but the objective is nearly all penalty, and against the loss alone the gap is too large";
            terminal.Warn($"{ModelSummary.Unconverged(models)}, {fault}. {cause}");
        }
    }

    public static void OfOutcome(Terminal terminal, FitOutcome outcome, FitOptions options, IEnumerable<string> given)
    {
        OfConvergence(terminal, [outcome.Model], options);
        if (TuningSummary.Unconverged(outcome.Tuning) is { } inexact)
        {
            terminal.Warn(inexact);
        }

        terminal.Warn([.. outcome.Tuning?.Warnings.Except(given) ?? [], .. outcome.Inference?.Warnings ?? []]);
        if (outcome.Tuning is { DroppedPenalties: > 0, Warnings: [] })
        {
            terminal.Note(TuningSummary.Dropped);
        }

        if (outcome.Tuning is { AgainstLasso: Comparison.LassoNotTuned } tuning && tuning.Model.Blend.Count == 0 && WasStillImproving(tuning))
        {
            terminal.Note("The score was still improving at the smallest strength in --lambda. List smaller ones, or leave it out.");
        }

        if (outcome.Fdr is { Cycled: true })
        {
            terminal.Warn("The estimate of the noise level went round a cycle of selections. The largest estimate was taken; --sigma sets one.");
        }

        if (outcome.Fdr is not null && IsCrowded(outcome.Model))
        {
            terminal.Warn("So many features are selected that the signal is not sparse for these rows. The false discovery rate may be well above the one asked for.");
        }

        if (outcome.Correlation is { IsCorrelated: true } correlation)
        {
            terminal.Warn(ModelSummary.Correlated(correlation, " The false discovery rate assumes independent columns, so it may be far above the one asked for."));
        }
    }

    /// <summary>For a command that takes numbers or two classes, and makes no model.</summary>
    public static void OfResponse(Terminal terminal, Dataset data, FitOptions options, Family family)
    {
        OfFamily(terminal, data, options, family);
        OfConstants(terminal, data, SlopeRegression.FindRedundant(data, options));
    }

    private static void OfFamily(Terminal terminal, Dataset data, FitOptions options, Family family)
    {
        if (options.Family is null && family != Family.Gaussian)
        {
            terminal.Note($"The response {(data.Events is null ? "is text" : "has events")}, so the family is {Choices.Spell(family)} (--family).");
        }
        else if (options.Family is null && data is { Rows: > 10, Responses: [] } && data.Response?.Distinct().Take(3).Count() == 2)
        {
            terminal.Note("The response has only two values, and is fitted by least squares. For classes, use --family binomial.");
        }
    }

    private static void OfParameter(Terminal terminal, FitOptions options, SlopeModel model)
    {
        if (options.Dispersion is null && model.Dispersion is { } dispersion)
        {
            terminal.Note($"Estimated the dispersion as {Printing.Number(dispersion)} (--dispersion overrides).{(dispersion > NearlyPoisson ? " The counts hardly vary more than Poisson's." : "")}");
        }

        if (options.AutoPower)
        {
            terminal.Note($"Estimated the power as {Printing.Number(model.Power)}, within the range of 1.05 to 1.95.");
        }
    }

    private static void OfScales(Terminal terminal, Dataset data)
    {
        (string Name, double Deviation)[] responses = [.. data.ResponseNames.Zip(data.Responses, (name, values) => (name, Deviation: values.PopulationStandardDeviation())).OrderBy(response => response.Deviation)];
        if (responses is [var least, .., var most] && most.Deviation > UnlikeScales * least.Deviation)
        {
            terminal.Note($"The responses are fitted in their own units, in which '{most.Name}' varies over {UnlikeScales} times as much as '{least.Name}'. So it decides most of the selection. For equal weight, rescale them.");
        }
    }

    private static void OfConstants(Terminal terminal, Dataset data, RedundantFeatures redundant)
    {
        // Features that disagree with their panel are set to a constant, and have their own warning.
        if (redundant.Constant.Select(feature => data.FeatureNames[feature]).Except(data.Statistics?.Disagreeing ?? []).ToArray() is [var first, ..] constant)
        {
            terminal.Note($"{Printing.Count(constant.Length, "constant column")}{(data.Strata is null ? "" : ", within each stratum,")} cannot be selected: {Some(constant.Length, $"'{first}'")}.");
        }
    }

    private static bool WasStillImproving(TuneResult tuning)
    {
        Penalty shape = tuning.Best.Penalty.WithLambda(1);
        return tuning.Surface.Where(score => score.Penalty.WithLambda(1) == shape).ToArray() is [.., var before, var last]
            && last.Penalty == tuning.Best.Penalty
            && last.Penalty.Lambda > 0
            && Math.Abs(last.Mean - before.Mean) > Level * Math.Abs(last.Mean);
    }

    /// <summary>Shrinking k coefficients adds Σwᵢ²/(n − k) times the noise's variance. The weights allow for far less than 1.</summary>
    private static bool IsCrowded(SlopeModel model)
    {
        int selected = model.Support.Count - model.Schema.Form.Keep.Length;
        return Penalty.Gaussian(1, model.Penalty.Q!.Value, model.Rows).Weights(model.FeatureNames.Count).Take(selected).Sum(weight => weight * weight) > model.Rows - selected;
    }

    private static string Some(int count, string first) => count == 1 ? first : $"{first}, and {Printing.Count(count - 1, "other")}";
}
