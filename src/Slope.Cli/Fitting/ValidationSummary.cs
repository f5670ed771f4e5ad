using static Slope.Cli.Display;

namespace Slope.Cli;

/// <summary>The part of fit's summary that says what held-out rows showed.</summary>
internal static class ValidationSummary
{
    /// <summary>The first line of all, if nothing was found.</summary>
    public static void WriteOpening(TextWriter output, TuneResult? tuning)
    {
        if (tuning is { AgainstNull: Comparison.WithinNoise })
        {
            output.WriteLine($"{tuning.NothingFound} {(tuning.SelectsAny ? "The selected features may all be chance." : "No feature is selected.")}");
            output.WriteLine();
        }
    }

    public static void Write(TextWriter output, TuneResult? tuning)
    {
        if (tuning is null)
        {
            return;
        }

        static string[] Row(string name, ValidationScore score, int features) => [name, Number(score.Mean), Number(score.StandardError, 2), $"{features}"];
        bool isBlend = tuning.Model.Blend.Count > 0;
        bool isLasso = !isBlend && tuning.Model.Penalty.IsPlainLasso;
        string[][] rows =
        [
            Row(isBlend ? "blend" : Name(tuning.Model.Penalty), tuning.Best, tuning.Model.Support.Count),
            Row("lasso", tuning.Lasso, tuning.LassoModel.Support.Count),
            Row(tuning.Model.Schema.Form.Keep.Length > 0 ? "kept only" : "no features", tuning.Null, tuning.Model.Schema.Form.Keep.Length),
        ];
        output.WriteLine();
        output.WriteLine($"Chosen from {Count(tuning.Surface.Count, "candidate")} by {tuning.Best.Folds.Count}-fold cross-validation{(tuning.IsOrdered ? ", each fold from earlier rows only" : "")}:");
        Table(output, ["", Choices.Spell(tuning.Metric), "std. error", "features"], rows.Skip(isLasso ? 1 : 0));
        if (!isLasso)
        {
            output.WriteLine(Verdict(tuning.AgainstLasso, tuning.Best.Mean - tuning.Lasso.Mean, tuning.DifferenceStandardError));
        }
        else if (tuning.SelectsAny && tuning.Surface.Any(score => !score.Penalty.IsPlainLasso))
        {
            output.WriteLine($"The lasso was chosen: {(tuning.Surface.Any(score => score.Penalty.Ridge > 0) ? "the other penalties" : "two levels")} gain nothing on these folds.");
        }

        if (isBlend)
        {
            output.WriteLine("Each fold scores a blend that the other folds chose. The lasso's score is its best, which flatters it.");
        }
        else if (tuning is { AgainstNull: Comparison.Better, Model.Schema.Form.Relaxed: false })
        {
            output.WriteLine("For prediction alone, try --rule blend.");
        }

        if (tuning.HasAlikeNeighbours)
        {
            output.WriteLine("Neighbouring rows are alike, so these scores may be far better than new rows would give.");
        }
    }

    public static void WriteSmaller(TextWriter output, TuneResult? tuning)
    {
        const int ShownFeatures = 10;
        if (tuning?.Smaller is not { Model: var model } smaller)
        {
            return;
        }

        string[] largest = [.. model.RankedTerms.Where(term => !model.Schema.Form.Keep.Contains(term.Feature)).Select(term => Text(term.Name)).Distinct()];
        output.WriteLine();
        output.WriteLine($"A much smaller model is within the noise: {Count(model.Support.Count, "feature")}, with {Choices.Spell(tuning.Metric)} {Number(smaller.Score.Mean)} against {Number(tuning.Best.Mean)}.");
        output.WriteLine($"  From the largest down: {string.Join(", ", largest.Take(ShownFeatures))}{(largest.Length > ShownFeatures ? $" and {largest.Length - ShownFeatures} more" : "")}.");
        output.WriteLine($"  Options that fit it: {smaller.Options}");
    }

    public static void Write(TextWriter output, AssessResult? result)
    {
        if (result is not null)
        {
            output.WriteLine();
            output.WriteLine("Nested cross-validation, on rows that had no say in the choice:");
            string[][] rows = [["chosen penalty", Number(result.Score), Number(result.StandardError, 2)], ["lasso", Number(result.LassoScore), Number(result.LassoStandardError, 2)]];
            Table(output, ["", Choices.Spell(result.Metric), "std. error"], rows);
            output.WriteLine(Verdict(result.AgainstLasso, result.Difference, result.DifferenceStandardError));
        }
    }

    private static string Name(Penalty penalty) =>
        penalty.IsRidgeAlone ? "ridge" : penalty.Ridge == 0 ? Choices.Spell(penalty.Kind) : penalty.Kind == PenaltyKind.Lasso ? "elastic net" : $"{Choices.Spell(penalty.Kind)} with ridge";

    private static string Verdict(Comparison comparison, double difference, double error)
    {
        string size = $"{Number(Math.Abs(difference), 3)} (paired standard error {Number(error, 2)})";
        return comparison switch
        {
            Comparison.LassoNotTuned => "The lasso was tried only at the listed strengths. Leave out --lambda to compare with its best.",
            Comparison.WithinNoise when difference == 0 => "That is a tie with the lasso.",
            Comparison.WithinNoise => $"The difference from the lasso, {size}, is within the noise.",
            _ => $"That is {Choices.Spell(comparison)} than the lasso by {size}.",
        };
    }
}
