using System.Text.Json;

namespace Slope.Cli;

/// <summary>The JSON of fit and path.</summary>
internal static class FitJson
{
    public static void Write(Utf8JsonWriter json, FitOutcome outcome)
    {
        SlopeModel model = outcome.Model;
        json.WriteStartObject();
        WriteSetting(json, model);
        WritePenalty(json, model.Penalty, model.Top);
        WriteBlend(json, model.Blend);
        WriteSolution(json, model);
        json.WriteStartArray("sharedGroups");
        foreach (ModelTerm[] group in model.SharedGroups.Select(group => group.OrderByDescending(term => term.Gradient).ToArray()))
        {
            json.WriteStartObject();
            json.WriteNumber("magnitude", Math.Abs(group[0].Standardized));
            WriteTexts(json, "features", group.Select(term => term.Name));
            json.WriteStartArray("gradients");
            foreach (double gradient in group.Select(term => term.Gradient).OfType<double>())
            {
                json.WriteNumberValue(gradient);
            }

            json.WriteEndArray();
            if (model.HasOutputPerClass)
            {
                WriteTexts(json, "classes", group.Select(term => term.Class!));
            }

            json.WriteEndObject();
        }

        json.WriteEndArray();
        WriteValidation(json, outcome.Tuning);
        WriteAssessment(json, outcome.Assessment);
        if (outcome.Fdr is { } fdr)
        {
            json.WriteStartObject("fdr");
            json.WriteNumber("q", model.Penalty.Q!.Value);
            json.WriteNumber("sigma", fdr.Sigma);
            json.WriteBoolean("cycled", fdr.Cycled);
            InferenceOutput.WriteJson(json, outcome.Correlation!);
            json.WriteEndObject();
        }

        if (outcome.Inference is { } inference)
        {
            InferenceOutput.WriteJson(json, inference);
        }

        json.WriteEndObject();
    }

    public static void Write(Utf8JsonWriter json, SlopePath path)
    {
        SlopeModel first = path.Models[0];
        json.WriteStartObject();
        WriteSetting(json, first);
        WritePenalty(json, first.Penalty.WithLambda(1), first.Top, "shape");
        json.WriteStartArray("steps");
        foreach (SlopeModel model in path.Models)
        {
            json.WriteStartObject();
            json.WriteNumber("lambda", model.Lambda);
            WriteSolution(json, model);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteSetting(Utf8JsonWriter json, SlopeModel model)
    {
        json.WriteNumber("rows", model.Rows);
        json.WriteNumber("features", model.FeatureNames.Count);
        json.WriteString("family", Choices.Spell(model.Family));
        WriteNumbers(json, ("power", model.Power), ("dispersion", model.Dispersion));
        if (model.Ties is { } ties)
        {
            json.WriteString("ties", Choices.Spell(ties));
        }

        if (model.ClassLabels.Count > 0)
        {
            WriteTexts(json, "classes", model.ClassLabels);
        }

        if (model.PositiveClass is { } positive)
        {
            json.WriteString("positiveClass", positive);
        }
    }

    /// <summary>The lasso has a ratio and a top too, so that a script can pass any tuned penalty back.</summary>
    private static void WritePenalty(Utf8JsonWriter json, Penalty penalty, int? top, string key = "penalty")
    {
        json.WriteStartObject(key);
        json.WriteString("name", Choices.Spell(penalty.Kind));
        WriteNumbers(json, ("lambda", penalty.Lambda), ("ratio", penalty.Ratio), ("top", penalty.Kind == PenaltyKind.Lasso ? 1 : top), ("split", penalty.Split?.Share), ("q", penalty.Q), ("ridge", penalty.Ridge));
        json.WriteEndObject();
    }

    private static void WriteNumbers(Utf8JsonWriter json, params (string Name, double? Value)[] numbers)
    {
        foreach ((string name, double? value) in numbers.Where(number => number.Value is not null))
        {
            json.WriteNumber(name, value!.Value);
        }
    }

    private static void WriteBlend(Utf8JsonWriter json, IReadOnlyList<BlendMember> members)
    {
        if (members.Count == 0)
        {
            return;
        }

        json.WriteStartArray("blend");
        foreach (BlendMember member in members)
        {
            json.WriteStartObject();
            WritePenalty(json, member.Penalty, member.Penalty.Split?.Count);
            WriteNumbers(json, ("weight", member.Weight), ("relativeGap", member.RelativeGap), ("features", member.Features));
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    /// <summary>In a multinomial model, the intercept and each coefficient is an object with a number for each class.</summary>
    private static void WriteSolution(Utf8JsonWriter json, SlopeModel model)
    {
        void WriteValue(string name, IEnumerable<(string? Class, double Value)> values)
        {
            if (!model.HasOutputPerClass)
            {
                json.WriteNumber(name, values.Single().Value);
                return;
            }

            json.WriteStartObject(name);
            foreach ((string? label, double value) in values)
            {
                json.WriteNumber(label!, value);
            }

            json.WriteEndObject();
        }

        WriteValue("intercept", model.Intercepts.Select((value, output) => (model.ClassLabels.ElementAtOrDefault(output), value)));
        json.WriteStartObject("coefficients");
        foreach (IGrouping<string, ModelTerm> feature in model.Terms.GroupBy(term => term.Name))
        {
            WriteValue(feature.Key, feature.Select(term => (term.Class, term.Coefficient)));
        }

        json.WriteEndObject();
        json.WriteNumber("objective", model.Objective);
        json.WriteNumber("devianceExplained", model.DevianceExplained);
        json.WriteBoolean("converged", model.Converged);
        json.WriteNumber("relativeGap", model.RelativeGap);
    }

    private static void WriteValidation(Utf8JsonWriter json, TuneResult? tuning)
    {
        if (tuning is null)
        {
            return;
        }

        json.WriteStartObject("validation");
        WriteComparison(json, tuning.Metric, (tuning.Best.Mean, tuning.Best.StandardError), (tuning.Lasso.Mean, tuning.Lasso.StandardError), tuning.DifferenceStandardError, tuning.AgainstLasso);
        json.WriteNumber("nullScore", tuning.Null.Mean);
        json.WriteString("againstNull", Choices.Spell(tuning.AgainstNull));
        json.WriteNumber("heldOutExplained", tuning.HeldOutExplained);
        json.WriteBoolean("relaxed", tuning.Model.Schema.Form.Relaxed);
        WriteTexts(json, "warnings", tuning.Warnings);
        json.WriteNumber("folds", tuning.Best.Folds.Count);
        json.WriteNumber("lassoLambda", tuning.LassoModel.Lambda);
        json.WriteNumber("lassoFeatures", tuning.LassoModel.Support.Count);
        if (tuning.Smaller is { } smaller)
        {
            json.WriteStartObject("smaller");
            WritePenalty(json, smaller.Model.Penalty, smaller.Model.Top);
            WriteNumbers(json, ("features", smaller.Model.Support.Count), ("score", smaller.Score.Mean), ("standardError", smaller.Score.StandardError));
            json.WriteString("options", smaller.Options);
            WriteSolution(json, smaller.Model);
            json.WriteEndObject();
        }

        json.WriteStartArray("surface");
        foreach (ValidationScore score in tuning.Surface)
        {
            json.WriteStartObject();
            WritePenalty(json, score.Penalty, score.Penalty.Split?.Count);
            json.WriteNumber("score", score.Mean);
            json.WriteNumber("standardError", score.StandardError);
            json.WriteNumber("nonzeros", score.Nonzeros);
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }

    private static void WriteAssessment(Utf8JsonWriter json, AssessResult? result)
    {
        if (result is not null)
        {
            json.WriteStartObject("assessment");
            WriteComparison(json, result.Metric, (result.Score, result.StandardError), (result.LassoScore, result.LassoStandardError), result.DifferenceStandardError, result.AgainstLasso);
            json.WriteEndObject();
        }
    }

    private static void WriteComparison(Utf8JsonWriter json, Metric metric, (double Mean, double Error) chosen, (double Mean, double Error) lasso, double differenceError, Comparison comparison)
    {
        json.WriteString("metric", Choices.Spell(metric));
        json.WriteNumber("score", chosen.Mean);
        json.WriteNumber("standardError", chosen.Error);
        json.WriteNumber("lassoScore", lasso.Mean);
        json.WriteNumber("lassoStandardError", lasso.Error);
        json.WriteNumber("difference", chosen.Mean - lasso.Mean);
        json.WriteNumber("differenceStandardError", differenceError);
        json.WriteString("againstLasso", Choices.Spell(comparison));
    }

    private static void WriteTexts(Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (string text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }
}
