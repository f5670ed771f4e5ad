using static Slope.Cli.Display;

namespace Slope.Cli;

/// <summary>The readable summaries of fit and path.</summary>
internal static class FitSummary
{
    private const int ShownTerms = 20;

    public static void Write(TextWriter output, FitOutcome outcome, bool allTerms)
    {
        SlopeModel model = outcome.Model;
        ValidationSummary.WriteOpening(output, outcome.Tuning);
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

        ValidationSummary.Write(output, outcome.Tuning);
        ValidationSummary.Write(output, outcome.Assessment);
        WriteTerms(output, model, outcome.Tuning?.HeldOutExplained, allTerms ? int.MaxValue : ShownTerms);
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

    private static void WriteTerms(TextWriter output, SlopeModel model, double? heldOut, int shown)
    {
        IReadOnlyList<IReadOnlyList<ModelTerm>> groups = model.SharedGroups;
        Dictionary<double, int> tiedAt = groups.ToDictionary(group => Math.Abs(group[0].Standardized), group => group.Count);
        static string Named(string name, string? label) => label is null ? name : $"{name} ({label})";
        string[] Row(ModelTerm term) =>
            [Named(term.Name, term.Class), Number(term.Coefficient), Number(term.Standardized), tiedAt.TryGetValue(Math.Abs(term.Standardized), out int size) ? $"{size}" : ""];

        output.WriteLine();
        string whole = (model.Family == Family.Gaussian ? "variance" : "deviance") + (model.Schema.Form.Keep.Length > 0 ? " that the kept columns leave" : "");
        string shares = heldOut is { } share
            ? $"{Percent(share)} of the {whole} in held-out rows, and {Percent(model.DevianceExplained)} in the fitted ones"
            : $"{Percent(model.DevianceExplained)} of the {whole} in these rows";
        output.WriteLine($"{Count(model.Support.Count, "feature")} selected, explaining {shares}.");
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
