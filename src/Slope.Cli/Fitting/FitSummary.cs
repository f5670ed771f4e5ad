using static Slope.Cli.Display;

namespace Slope.Cli;

/// <summary>The readable summaries of fit and path.</summary>
internal static class FitSummary
{
    private const int ShownTerms = 20;

    public static void Write(TextWriter output, FitOutcome outcome, bool allTerms)
    {
        SlopeModel model = outcome.Model;
        WriteSetting(output, model);
        output.WriteLine($"Penalty: {Flags.Spell(model.Penalty.Kind)}, lambda {Number(model.Lambda)}{ShapeNumbers(model)}.");
        if (outcome.Fdr is { } fdr)
        {
            output.WriteLine($"Set for a false discovery rate of {Number(model.Penalty.Q)} at a noise level of {Number(fdr.Sigma)}.");
            output.WriteLine("That rate assumes independent columns, Gaussian noise and a sparse signal.");
            if (outcome.Correlation is { IsCorrelated: true })
            {
                output.WriteLine("These columns are correlated, so the true rate may be far higher.");
            }
        }

        WriteValidation(output, outcome.Tuning);
        WriteAssessment(output, outcome.Assessment);
        WriteTerms(output, model, allTerms ? int.MaxValue : ShownTerms);
        if (outcome.Inference is { } inference)
        {
            InferenceOutput.WriteSummary(output, inference, model, allTerms ? int.MaxValue : ShownTerms);
        }

        output.WriteLine();
        output.WriteLine($"{(model.Converged ? "Certified" : "Not converged")}: the relative duality gap is {Number(model.RelativeGap, 2)}.");
    }

    public static void Write(TextWriter output, SlopePath path)
    {
        SlopeModel first = path.Models[0];
        WriteSetting(output, first);
        output.WriteLine($"Path: {Flags.Spell(first.Penalty.Kind)}{ShapeNumbers(first)}, at {Count(path.Models.Count, "strength")}.");
        output.WriteLine();
        string[] Row(SlopeModel model, int step)
        {
            HashSet<int> earlier = step == 0 ? [] : [.. path.Models[step - 1].Support];
            ModelTerm[] entering = [.. model.Terms.Where(term => !earlier.Contains(term.Feature)).OrderByDescending(term => Math.Abs(term.Standardized)).DistinctBy(term => term.Feature)];
            string entered = entering.Length == 0 ? "" : entering.Length == 1 ? entering[0].Name : $"{entering[0].Name} and {entering.Length - 1} more";
            return [Number(model.Lambda), $"{model.Support.Count}", $"{model.SharedGroups.Sum(group => group.Count)}", Percent(model.DevianceExplained), Number(model.RelativeGap, 1), entered];
        }

        Table(output, ["lambda", "features", "tied", "explained", "gap", "entering"], path.Models.Select(Row));
    }

    private static string Percent(double share) => FormattableString.Invariant($"{100 * share:F1}%");

    private static string ShapeNumbers(SlopeModel model) =>
        model.Top is { } top ? $", ratio {Number(model.Penalty.Ratio)}, top {top}" : model.Penalty.Q is { } q ? $", q {Number(q)}" : "";

    private static void WriteSetting(TextWriter output, SlopeModel model)
    {
        string kind = model.Family switch
        {
            Family.Gaussian => "Least squares",
            Family.Binomial => "Logistic regression",
            Family.Poisson => "Poisson regression",
            _ => "Multinomial regression",
        };
        string target = model.TargetName is { } name ? $" of {Text(name)}" : "";
        output.WriteLine($"{kind}{target} on {Count(model.FeatureNames.Count, "feature")}, from {Count(model.Rows, "row")}{(model.Schema.Form.Relaxed ? ", relaxed" : "")}.");
        if (model.ClassLabels is [var negative, var positive] && model.Family == Family.Binomial)
        {
            output.WriteLine($"The positive class is '{Text(positive)}', against '{Text(negative)}'.");
        }
    }

    private static void WriteValidation(TextWriter output, TuneResult? tuning)
    {
        if (tuning is null)
        {
            return;
        }

        static string[] Row(ValidationScore score, SlopeModel model) => [Flags.Spell(model.Penalty.Kind), Number(score.Mean), Number(score.StandardError, 2), $"{model.Support.Count}"];
        bool isLasso = tuning.Model.Penalty.Kind == PenaltyKind.Lasso;
        output.WriteLine();
        output.WriteLine($"Chosen from {Count(tuning.Surface.Count, "candidate")} by {tuning.Best.Folds.Count}-fold cross-validation:");
        string[][] rows = [Row(tuning.Best, tuning.Model), Row(tuning.Lasso, tuning.LassoModel)];
        Table(output, ["", Flags.Spell(tuning.Metric), "std. error", "features"], rows.Take(isLasso ? 1 : 2));
        if (!isLasso)
        {
            output.WriteLine(Verdict(tuning.AgainstLasso, tuning.Best.Mean - tuning.Lasso.Mean, tuning.DifferenceStandardError));
        }
        else if (tuning.Surface.Any(score => score.Penalty.Kind != PenaltyKind.Lasso))
        {
            output.WriteLine("The lasso was chosen: two levels gain nothing on these folds.");
        }
    }

    private static void WriteAssessment(TextWriter output, AssessResult? result)
    {
        if (result is not null)
        {
            output.WriteLine();
            output.WriteLine("Nested cross-validation, on rows that had no say in the choice:");
            string[][] rows = [["chosen penalty", Number(result.Score), Number(result.StandardError, 2)], ["lasso", Number(result.LassoScore), Number(result.LassoStandardError, 2)]];
            Table(output, ["", Flags.Spell(result.Metric), "std. error"], rows);
            output.WriteLine(Verdict(result.AgainstLasso, result.Difference, result.DifferenceStandardError));
        }
    }

    private static string Verdict(Comparison comparison, double difference, double error)
    {
        string size = $"{Number(Math.Abs(difference), 3)} (paired standard error {Number(error, 2)})";
        return comparison switch
        {
            Comparison.LassoNotTuned => "The lasso was tried only at the listed strengths. Leave out --lambda to compare with its best.",
            Comparison.WithinNoise => $"The difference from the lasso, {size}, is within the noise.",
            _ => $"That is {Flags.Spell(comparison)} than the lasso by {size}.",
        };
    }

    private static void WriteTerms(TextWriter output, SlopeModel model, int shown)
    {
        IReadOnlyList<IReadOnlyList<ModelTerm>> groups = model.SharedGroups;
        Dictionary<double, int> tiedAt = groups.ToDictionary(group => Math.Abs(group[0].Standardized), group => group.Count);
        static string Named(string name, string? label) => label is null ? name : $"{name} ({label})";
        string[] Row(ModelTerm term) =>
            [Named(term.Name, term.Class), Number(term.Coefficient), Number(term.Standardized), tiedAt.TryGetValue(Math.Abs(term.Standardized), out int size) ? $"{size}" : ""];

        output.WriteLine();
        output.WriteLine($"{Count(model.Support.Count, "feature")} selected, explaining {Percent(model.DevianceExplained)} of the {(model.Family == Family.Gaussian ? "variance" : "deviance")} {(model.Schema.Form.Keep.Length > 0 ? "that the kept columns leave" : "in these rows")}.");
        if (groups.MaxBy(group => group.Count) is { } largest)
        {
            string others = groups.Count == 1 ? "" : $", and there {(groups.Count == 2 ? "is" : "are")} {Count(groups.Count - 1, "more tied group")}";
            output.WriteLine($"{Count(largest.Count, "coefficient")} share the standardized magnitude {Number(Math.Abs(largest[0].Standardized))}{others}.");
        }

        IEnumerable<string[]> intercepts = model.Intercepts.Select((value, index) =>
            new[] { Named("(intercept)", model.Family == Family.Multinomial ? model.ClassLabels[index] : null), Number(value), "", "" });
        IEnumerable<string[]> terms = model.Terms.OrderByDescending(term => Math.Abs(term.Standardized)).Take(shown).Select(Row);
        Table(output, ["feature", "coefficient", "standardized", groups.Count > 0 ? "tied group of" : ""], model.Schema.Form.Intercept ? intercepts.Concat(terms) : terms);
        if (model.Terms.Count > shown)
        {
            output.WriteLine($"  and {model.Terms.Count - shown} more; --all or --json lists them.");
        }
    }
}
