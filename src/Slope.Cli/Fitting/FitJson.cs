namespace Slope.Cli;

/// <summary>The JSON of fit and path.</summary>
internal static class FitJson
{
    public static void Write(Utf8JsonWriter json, FitOutcome outcome)
    {
        SlopeModel model = outcome.Model;
        WriteSetting(json, model);
        WritePenalty(json, model.Penalty, model.Top);
        if (model.Blend.Count > 0)
        {
            json.WriteObjects("blend", model.Blend, member =>
            {
                WritePenalty(json, member.Penalty, member.Penalty.Split?.Count);
                json.WriteNumbers(("weight", member.Weight), ("relativeGap", member.RelativeGap), ("features", member.Features));
            });
        }

        WriteSolution(json, model);
        json.WriteObjects("sharedGroups", model.SharedGroups.Select(group => group.OrderByDescending(term => term.Gradient).ToArray()), group =>
        {
            json.WriteNumber("magnitude", Math.Abs(group[0].Standardized));
            json.WriteTexts("features", group.Select(term => term.Name));
            json.WriteArray("gradients", group.Select(term => term.Gradient).OfType<double>(), json.WriteNumberValue);
            json.WriteTexts(model.ResponseNames.Count > 0 ? "responses" : "classes", model.HasSeveralOutputs ? group.Select(term => term.OutputName!) : null);
        });
        WriteValidation(json, outcome.Tuning);
        WriteAssessment(json, outcome.Assessment);
        if (outcome.Fdr is { } fdr)
        {
            json.WriteStartObject("fdr");
            json.WriteNumber("q", model.Penalty.Q!.Value);
            json.WriteNumber("sigma", fdr.Sigma);
            json.WriteBoolean("cycled", fdr.Cycled);
            InferenceOutput.WriteJson(json, outcome.Correlation!);
            SignalOutput.WriteSelection(json, outcome.Signal, model);
            json.WriteEndObject();
        }

        if (outcome.Infers)
        {
            json.WriteStartObject("inference");
            SignalOutput.WriteSelection(json, outcome.Signal, model);
            if (outcome.Inference is { } inference)
            {
                InferenceOutput.WriteJson(json, inference);
            }

            json.WriteEndObject();
        }
    }

    public static void Write(Utf8JsonWriter json, SlopePath path, SignalResult? signal)
    {
        SlopeModel first = path.Models[0];
        WriteSetting(json, first);
        WritePenalty(json, first.Penalty.WithLambda(1), first.Top, "shape");
        json.WriteObjects("steps", path.Models, model =>
        {
            json.WriteNumber("lambda", model.Lambda);
            WriteSolution(json, model);
            if (signal is not null)
            {
                json.WriteStartObject("selection");
                SignalOutput.WriteRates(json, signal.RatesOf(model));
                json.WriteEndObject();
            }
        });
        if (signal is not null)
        {
            json.WriteStartObject("inference");
            SignalOutput.WriteTrust(json, signal);
            json.WriteEndObject();
        }
    }

    private static void WriteSetting(Utf8JsonWriter json, SlopeModel model)
    {
        json.WriteNumber("rows", model.Rows);
        json.WriteNumber("features", model.FeatureNames.Count);
        json.WriteString("family", Choices.Spell(model.Family));
        json.WriteNumbers(("power", model.Power), ("dispersion", model.Dispersion));
        if (model.Ties is { } ties)
        {
            json.WriteString("ties", Choices.Spell(ties));
        }

        json.WriteTexts("strata", model.Strata.Count > 0 ? model.Strata : null);
        json.WriteTexts("responses", model.ResponseNames.Count > 0 ? model.ResponseNames : null);
        json.WriteTexts("classes", model.ClassLabels.Count > 0 ? model.ClassLabels : null);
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
        json.WriteNumbers(("lambda", penalty.Lambda), ("ratio", penalty.Ratio), ("top", penalty.Kind == PenaltyKind.Lasso ? 1 : top), ("split", penalty.Split?.Share), ("q", penalty.Q), ("ridge", penalty.Ridge));
        json.WriteEndObject();
    }

    /// <summary>With several classes or responses, the intercept and each coefficient is an object with a number for each.</summary>
    private static void WriteSolution(Utf8JsonWriter json, SlopeModel model)
    {
        void WriteValue(string name, IEnumerable<(string? Output, double Value)> values)
        {
            if (model.HasSeveralOutputs)
            {
                json.WriteObject(name, [.. values.Select(value => (value.Output!, (double?)value.Value))]);
            }
            else
            {
                json.WriteNumber(name, values.Single().Value);
            }
        }

        WriteValue("intercept", model.Intercepts.Select((value, output) => (model.OutputName(output), value)));
        json.WriteStartObject("coefficients");
        foreach (IGrouping<string, ModelTerm> feature in model.Terms.GroupBy(term => term.Name))
        {
            WriteValue(feature.Key, feature.Select(term => (term.OutputName, term.Coefficient)));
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
        json.WriteTexts("warnings", tuning.Warnings.Select(FlagNames.Translate));
        json.WriteNumber("folds", tuning.Best.Folds.Count);
        json.WriteNumber("lassoLambda", tuning.LassoModel.Lambda);
        json.WriteNumber("lassoFeatures", tuning.LassoModel.Support.Count);
        if (tuning.Smaller is { } smaller)
        {
            json.WriteStartObject("smaller");
            WritePenalty(json, smaller.Model.Penalty, smaller.Model.Top);
            json.WriteNumbers(("features", smaller.Model.Support.Count), ("score", smaller.Score.Mean), ("standardError", smaller.Score.StandardError));
            json.WriteString("options", ValidationSummary.OptionsOf(smaller));
            WriteSolution(json, smaller.Model);
            json.WriteEndObject();
        }

        json.WriteObjects("surface", tuning.Surface, score =>
        {
            WritePenalty(json, score.Penalty, score.Penalty.Split?.Count);
            json.WriteNumbers(("score", score.Mean), ("standardError", score.StandardError), ("nonzeros", score.Nonzeros));
        });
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
}
