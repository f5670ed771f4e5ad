using System.Text.Json;

namespace Slope.Cli;

/// <summary>A design as JSON, and as text with the options to paste.</summary>
internal static class DesignOutput
{
    private const int OptionDigits = 8;

    public static void WriteJson(Utf8JsonWriter json, PenaltyDesign design)
    {
        json.WriteStartObject();
        json.WritePropertyName("twoLevel");
        PredictionOutput.WriteJson(json, design.TwoLevel);
        json.WritePropertyName("lasso");
        PredictionOutput.WriteJson(json, design.Lasso);
        if (design.FitPenalty is { } penalty)
        {
            json.WriteStartObject("fit");
            PredictionOutput.WriteNumber(json, "lambda", penalty.Lambda);
            PredictionOutput.WriteNumber(json, "ratio", penalty.Ratio);
            PredictionOutput.WriteNumber(json, penalty.Split?.Count is null ? "split" : "top", penalty.Split?.Count ?? penalty.Split?.Share);
            json.WriteEndObject();
        }

        json.WriteEndObject();
    }

    public static void WriteText(TextWriter output, PenaltyDesign design, DesignGoal goal)
    {
        PredictionOutput.WriteTable(output, ("two-level", design.TwoLevel), ("best lasso", design.Lasso));
        output.WriteLine($"\n{Gain(design.TwoLevel, design.Lasso, goal)}");
        output.WriteLine(design.FitPenalty is { } penalty
            ? $"Options for slope fit: {Options(penalty)}"
            : $"Options for slope theory: {Options(design.TwoLevel.Penalty)}\nWith --rows and --features, this prints the options for slope fit.");
    }

    private static string Gain(TheoryPrediction best, TheoryPrediction? lasso, DesignGoal goal)
    {
        if (lasso is null)
        {
            return "No lasso reaches this goal.";
        }

        if (best.Lambda2 == best.Lambda1)
        {
            return "Two levels gain nothing here: the best of them is the lasso.";
        }

        static string Percent(double value, double other) => $"{Display.Number(100 * Math.Abs(value - other) / other, 3)}% {(value > other ? "higher" : "lower")}";
        string error = $"an MSE {Percent(best.Mse, lasso.Mse)}";
        return goal switch
        {
            { TargetTpp: not null } when lasso.Fdp > 0 => $"Against the best lasso, two levels have an FDP {Percent(best.Fdp, lasso.Fdp)} and {error}.",
            { FdpBudget: not null } => $"Against the best lasso, two levels have a TPP {Percent(best.Tpp, lasso.Tpp)} and {error}.",
            _ => $"Against the best lasso, two levels have {error}.",
        };
    }

    private static string Options(Penalty penalty)
    {
        string split = penalty.Split?.Count is { } top ? $"--top {top}" : $"--split {Display.Number(penalty.Split?.Share, OptionDigits)}";
        return $"--lambda {Display.Number(penalty.Lambda, OptionDigits)} --ratio {Display.Number(penalty.Ratio, OptionDigits)} {split}";
    }
}
