using static Slope.Printing;

namespace Slope.Cli;

/// <summary>The readable summaries of fit and path.</summary>
internal static class FitSummary
{
    private const int ShownTerms = 20;

    public static void Write(TextWriter output, FitOutcome outcome, bool allTerms)
    {
        SlopeModel model = outcome.Model;
        if (TuningSummary.NothingFound(outcome.Tuning) is { } opening)
        {
            output.WriteLine(opening);
            output.WriteLine();
        }

        WriteSetting(output, model);
        WritePenalty(output, model);
        if (outcome.Fdr is { } fdr)
        {
            output.WriteLine(ModelSummary.Fdr(fdr));
            output.WriteLine(ModelSummary.FdrAssumptions);
            if (outcome.Signal?.RatesOf(model).Fdp is { } fdp)
            {
                output.WriteLine($"Asked for {Number(100 * model.Penalty.Q)}%; this fit's estimated share of false selections is {SignalSummary.Share(fdp)}.");
            }
        }

        ValidationSummary.Write(output, outcome.Tuning);
        ValidationSummary.Write(output, outcome.Assessment);
        WriteTerms(output, model, outcome.Tuning, outcome.Signal, allTerms ? int.MaxValue : ShownTerms);
        ValidationSummary.WriteSmaller(output, outcome.Tuning);
        if (outcome.Inference is { } inference)
        {
            InferenceOutput.WriteSummary(output, inference, model, allTerms ? int.MaxValue : ShownTerms);
        }

        output.WriteLine();
        output.WriteLine(ModelSummary.Certificate([model]));
    }

    public static void Write(TextWriter output, SlopePath path, SignalResult? signal)
    {
        WriteSetting(output, path.Models[0]);
        output.WriteLine(ModelSummary.Strengths(path));
        output.WriteLine();
        string[] Row(SlopeModel model, int step)
        {
            HashSet<int> earlier = step == 0 ? [] : [.. path.Models[step - 1].Support];
            ModelTerm[] entering = [.. model.Terms.Where(term => !earlier.Contains(term.Feature)).OrderByDescending(term => Math.Abs(term.Standardized)).DistinctBy(term => term.Feature)];
            string[] rates = signal?.RatesOf(model) is { } found ? [SignalSummary.Share(found.Fdp), SignalSummary.Share(found.Tpp)] : [];
            return [Number(model.Lambda), $"{model.Support.Count}", .. rates, $"{model.SharedGroups.Sum(group => group.Count)}", Percent(model.DevianceExplained), Number(model.RelativeGap, 1), List(entering.Select(term => term.Name), 1)];
        }

        string[] rateNames = signal is null ? [] : ["false (FDP)", "found (TPP)"];
        Display.Table(output, ["lambda", "features", .. rateNames, "tied", "explained", "gap", "entering"], path.Models.Select(Row));
        if (signal is not null)
        {
            output.WriteLine();
            output.WriteLine($"The FDP and the TPP are estimates with 90% intervals. {SignalSummary.Outcome(signal)}");
        }
    }

    private static void WritePenalty(TextWriter output, SlopeModel model)
    {
        output.WriteLine(ModelSummary.PenaltyOf(model) + (model.Blend.Count > 0 ? ":" : "."));
        if (model.Blend.Count > 0)
        {
            Display.Table(output, ["penalty", "weight", "features"], model.Blend.Select(member => new[] { ModelSummary.Describe(member.Penalty), Percent(member.Weight), $"{member.Features}" }));
        }
    }

    private static void WriteSetting(TextWriter output, SlopeModel model)
    {
        output.WriteLine(ModelSummary.Heading(model));
        if (ModelSummary.Classes(model, label => $"'{Plain(label)}'") is { } classes)
        {
            output.WriteLine(classes);
        }

        if (model.LastTime is not null && model.Intercept != 0)
        {
            output.WriteLine("Risks are relative to the mean row, because a row of zeros is too far from the data.");
        }
    }

    private static void WriteTerms(TextWriter output, SlopeModel model, TuneResult? tuning, SignalResult? signal, int shown)
    {
        IReadOnlyList<IReadOnlyList<ModelTerm>> groups = model.SharedGroups;
        Dictionary<double, int> tiedAt = groups.ToDictionary(group => Math.Abs(group[0].Standardized), group => group.Count);
        string Probability(ModelTerm term) => model.Schema.Form.Keep.Contains(term.Feature) ? "kept" : SignalSummary.Probability(signal!.Features[term.Feature].Probability);
        string[] Marked(string[] cells, Func<string> mark) => signal is null ? cells : [.. cells[..3], mark(), .. cells[3..]];
        string[] Row(ModelTerm term) =>
            [term.Label, Number(term.Coefficient), Number(term.Standardized), tiedAt.TryGetValue(Math.Abs(term.Standardized), out int size) ? $"{size}" : "", term.Gradient is null ? "" : Number(term.Gradient)];

        output.WriteLine();
        int kept = model.Support.Intersect(model.Schema.Form.Keep).Count();
        output.WriteLine($"{Count(model.Support.Count - kept, "feature")} selected{(kept > 0 ? $" beside {Whole(kept)} kept" : "")}, explaining {ModelSummary.Explained(model, tuning)}.");
        if (signal is not null)
        {
            output.WriteLine(SignalSummary.Rates(signal, model));
        }

        if (groups.MaxBy(group => group.Count) is { } largest)
        {
            string others = groups.Count == 1 ? "" : $", and there {(groups.Count == 2 ? "is" : "are")} {Count(groups.Count - 1, "more tied group")}";
            output.WriteLine($"{Count(largest.Count, "coefficient")} share the standardized magnitude {Number(Math.Abs(largest[0].Standardized))}{others}.");
            output.WriteLine(ModelSummary.TieOrder);
        }

        IEnumerable<string[]> intercepts = model.Intercepts.Select((value, index) =>
            Marked([ModelSummary.Label("(intercept)", model.OutputName(index)), Number(value), "", "", ""], () => ""));
        IEnumerable<string[]> terms = model.RankedTerms.Take(shown).Select(term => Marked(Row(term), () => Probability(term)));
        string[] header = Marked(["feature", "coefficient", "standardized", groups.Count > 0 ? "tied group of" : "", groups.Count > 0 ? "gradient" : ""], () => "probability");
        Display.Table(output, header, model.Schema.Form.Intercept ? intercepts.Concat(terms) : terms);
        Display.Omitted(output, model.Terms.Count - shown);
    }
}
