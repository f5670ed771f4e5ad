using static Slope.Printing;

namespace Slope.Cli;

/// <summary>The part of fit's summary that says what held-out rows showed.</summary>
internal static class ValidationSummary
{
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
        output.WriteLine($"Chosen from {Count(tuning.Surface.Count, "candidate")} by {tuning.Method}:");
        Display.Table(output, ["", Choices.Spell(tuning.Metric), "std. error", "features"], rows.Skip(isLasso ? 1 : 0));
        if (!isLasso)
        {
            output.WriteLine(FlagNames.Translate(TuningSummary.AgainstLasso(tuning)));
        }
        else if (tuning.SelectsAny && tuning.Surface.Any(score => !score.Penalty.IsPlainLasso))
        {
            output.WriteLine($"The lasso was chosen: {(tuning.Surface.Any(score => score.Penalty.Ridge > 0) ? "the other penalties" : "two levels")} gain nothing on these folds.");
        }

        if (isBlend)
        {
            output.WriteLine("Each fold scores a blend that the other folds chose. The lasso's score is the best of many, so it is optimistic.");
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

        string[] largest = [.. model.RankedTerms.Where(term => !model.Schema.Form.Keep.Contains(term.Feature)).Select(term => Plain(term.Name)).Distinct()];
        output.WriteLine();
        output.WriteLine(TuningSummary.Smaller(tuning, smaller, Choices.Spell(tuning.Metric)));
        output.WriteLine($"  From the largest down: {List(largest, ShownFeatures)}.");
        output.WriteLine($"  {HowToFit(smaller)}");
    }

    public static void Write(TextWriter output, AssessResult? result)
    {
        if (result is not null)
        {
            output.WriteLine();
            output.WriteLine("Nested cross-validation, on rows that had no say in the choice:");
            string[][] rows = [["chosen penalty", Number(result.Score), Number(result.StandardError, 2)], ["lasso", Number(result.LassoScore), Number(result.LassoStandardError, 2)]];
            Display.Table(output, ["", Choices.Spell(result.Metric), "std. error"], rows);
            output.WriteLine(FlagNames.Translate(TuningSummary.AgainstLasso(result)));
        }
    }

    public static string HowToFit(SmallerModel smaller) => $"Options that fit it: {OptionsOf(smaller)}";

    public static string OptionsOf(SmallerModel smaller) => smaller.IsTunedLasso ? $"--lambda {Number(smaller.Model.Lambda, 8, exponentFrom: 1e9)} --ratio 1 --top 1" : "--rule one-se";

    private static string Name(Penalty penalty) =>
        penalty.IsRidgeAlone ? "ridge" : penalty.Ridge == 0 ? Choices.Spell(penalty.Kind) : penalty.Kind == PenaltyKind.Lasso ? "elastic net" : $"{Choices.Spell(penalty.Kind)} with ridge";
}
