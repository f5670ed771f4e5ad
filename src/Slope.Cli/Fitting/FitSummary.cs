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
        WritePenalty(output, model);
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
        ValidationSummary.WriteSmaller(output, outcome.Tuning);
        if (outcome.Inference is { } inference)
        {
            InferenceOutput.WriteSummary(output, inference, model, allTerms ? int.MaxValue : ShownTerms);
        }

        output.WriteLine();
        output.WriteLine($"{(model.Converged ? "Certified" : "Not converged")}: {(model.Blend.Count > 0 ? "each member's relative duality gap is at most" : "the relative duality gap is")} {Number(model.RelativeGap, 2)}.");
    }

    public static void Write(TextWriter output, SlopePath path)
    {
        SlopeModel first = path.Models[0];
        WriteSetting(output, first);
        output.WriteLine($"Path: {Choices.Spell(first.Penalty.Kind)}{ShapeNumbers(first.Penalty, first.Top)}, at {Count(path.Models.Count, "strength")}.");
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

    private static string ShapeNumbers(Penalty penalty, int? top) =>
        (top is not null ? $", ratio {Number(penalty.Ratio)}, top {top}" : penalty.Q is { } q ? $", q {Number(q)}" : "") + (penalty.Ridge > 0 ? $", ridge {Number(penalty.Ridge)}" : "");

    private static string Describe(Penalty penalty, int? top) =>
        penalty.IsRidgeAlone ? $"ridge {Number(penalty.Ridge)} alone" : $"{Choices.Spell(penalty.Kind)}, lambda {Number(penalty.Lambda)}{ShapeNumbers(penalty, top)}";

    private static void WritePenalty(TextWriter output, SlopeModel model)
    {
        if (model.Blend.Count == 0)
        {
            output.WriteLine($"Penalty: {Describe(model.Penalty, model.Top)}{(model.Schema.Form.HasFactors ? ", with factors" : "")}.");
            return;
        }

        output.WriteLine($"A blend of {Count(model.Blend.Count, "fit")}{(model.Schema.Form.HasFactors ? ", with factors" : "")}:");
        Table(output, ["penalty", "weight", "features"], model.Blend.Select(member => new[] { Describe(member.Penalty, member.Penalty.Split?.Count), Percent(member.Weight), $"{member.Features}" }));
    }

    private static void WriteSetting(TextWriter output, SlopeModel model)
    {
        string kind = (model.Family == Family.Gaussian ? "Least squares" : $"{model.Title} regression") + (model.Parameter is { } parameter ? $" ({parameter})" : "");
        string target = model.TargetName is { } name ? $" of {Text(name)}" : "";
        output.WriteLine($"{kind}{target} on {Count(model.FeatureNames.Count, "feature")}, from {Count(model.Rows, "row")}{(model.Schema.Form.Relaxed ? ", relaxed" : "")}.");
        if (model.ClassLabels is [var negative, var positive] && model.Family == Family.Binomial)
        {
            output.WriteLine($"The positive class is '{Text(positive)}', against '{Text(negative)}'.");
        }

        if (model.LastTime is not null && model.Intercept != 0)
        {
            output.WriteLine("Risks are relative to the mean row, because a row of zeros is too far from the data.");
        }
    }

    private static void WriteTerms(TextWriter output, SlopeModel model, double? heldOut, int shown)
    {
        IReadOnlyList<IReadOnlyList<ModelTerm>> groups = model.SharedGroups;
        Dictionary<double, int> tiedAt = groups.ToDictionary(group => Math.Abs(group[0].Standardized), group => group.Count);
        static string Named(string name, string? label) => label is null ? name : $"{name} ({label})";
        string[] Row(ModelTerm term) =>
            [Named(term.Name, term.Class), Number(term.Coefficient), Number(term.Standardized), tiedAt.TryGetValue(Math.Abs(term.Standardized), out int size) ? $"{size}" : "", term.Gradient is null ? "" : Number(term.Gradient)];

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
            output.WriteLine("Tied features are ordered by their gradient: how fast the loss would fall if that coefficient alone grew.");
        }

        IEnumerable<string[]> intercepts = model.Intercepts.Select((value, index) =>
            new[] { Named("(intercept)", model.HasOutputPerClass ? model.ClassLabels[index] : null), Number(value), "", "", "" });
        IEnumerable<string[]> terms = model.RankedTerms.Take(shown).Select(Row);
        Table(output, ["feature", "coefficient", "standardized", groups.Count > 0 ? "tied group of" : "", groups.Count > 0 ? "gradient" : ""], model.Schema.Form.Intercept ? intercepts.Concat(terms) : terms);
        if (model.Terms.Count > shown)
        {
            output.WriteLine($"  and {model.Terms.Count - shown} more; --all or --json lists them.");
        }
    }
}
