namespace Slope.Cli;

/// <summary>A design as JSON, and as text with the options to paste.</summary>
internal static class DesignOutput
{
    private const int OptionDigits = 8;

    public static void WriteJson(Utf8JsonWriter json, TheorySetting setting, PenaltyDesign design)
    {
        PredictionOutput.WriteJson(json, "twoLevel", design.TwoLevel);
        PredictionOutput.WriteJson(json, "lasso", design.Lasso);
        if (design.FitPenalty is { } penalty)
        {
            json.WriteObject("fit", ("lambda", penalty.Lambda), ("ratio", penalty.Ratio), penalty.Split?.Count is { } top ? ("top", top) : ("split", penalty.Split?.Share));
        }

        if (design.Observed is { } observed)
        {
            SimulationOutput.WriteObserved(json, "observed", observed);
            SimulationOutput.WriteObserved(json, "lassoObserved", design.LassoObserved);
            json.WriteNumber("runs", observed.Tpp.Values.Count);
            json.WriteNumber("sigma", setting.Sigma);
            json.WriteNumber("effectSize", Math.Sqrt(setting.Prior.MeanSquare));
        }
    }

    public static void WriteText(TextWriter output, TheorySetting setting, PenaltyDesign design, DesignGoal goal)
    {
        if (design.Observed is { } observed)
        {
            WriteObserved(output, observed, IsLasso(design) ? null : design.LassoObserved, IsLasso(design), setting.IsLearned);
        }
        else
        {
            PredictionOutput.WriteTable(output, ("two-level", design.TwoLevel), ("best lasso", design.Lasso));
            output.WriteLine($"\n{ColumnNotices.Basis(setting, "design")}");
        }

        output.WriteLine(Gain(design, goal));
        output.WriteLine(design.FitPenalty is { } penalty
            ? $"Options for slope fit: {Options(penalty)}{(setting.Columns?.HasKept == true ? "\nGive the fit the same --keep and --covariates." : "")}"
            : $"Options for slope theory: {Options(design.TwoLevel.Penalty)}\nWith --rows and --features, this prints the options for slope fit.");
    }

    private static bool IsLasso(PenaltyDesign design) => design.TwoLevel.Lambda2 == design.TwoLevel.Lambda1;

    private static void WriteObserved(TextWriter output, SimulationResult best, SimulationResult? lasso, bool isLasso, bool isLearned)
    {
        string spread = isLearned ? "range" : "std. error";
        string[] Cells(SimulatedQuantity quantity) => [Printing.Number(quantity.Mean), isLearned ? TheorySummary.Range(quantity) : Printing.Number(quantity.StandardError, 2)];
        string[] Row(string label, Func<SimulationResult, SimulatedQuantity> read) => [label, .. Cells(read(best)), Printing.Number(read(best).Predicted), .. lasso is null ? [] : Cells(read(lasso))];
        Display.Table(
            output,
            ["", isLasso ? "lasso" : "two-level", spread, "in theory", .. lasso is null ? Array.Empty<string>() : ["best lasso", spread]],
            [Row(PredictionOutput.TppLabel, result => result.Tpp), Row(PredictionOutput.FdpLabel, result => result.Fdp), Row(PredictionOutput.MseLabel, result => result.Mse)]);
        output.WriteLine(isLearned ? $"\n{TheorySummary.OwnFit}" : $"\nThe rates are the means of {Printing.Count(best.Tpp.Values.Count, "fit")} to signals planted in these columns, which had no part in choosing the penalty.");
    }

    private static string Gain(PenaltyDesign design, DesignGoal goal)
    {
        if (design.Lasso is null)
        {
            return TheorySummary.NoLasso;
        }

        if (IsLasso(design))
        {
            return TheorySummary.NoGain(design);
        }

        static Recovery Rates(TheoryPrediction predicted, SimulationResult? seen) => seen is null ? new(predicted.Tpp, predicted.Fdp, predicted.Mse) : new(seen.Tpp.Mean, seen.Fdp.Mean, seen.Mse.Mean);
        static string Percent(double value, double other) => $"{Printing.Number(100 * Math.Abs(value - other) / other, 3)}% {(value > other ? "higher" : "lower")}";
        (Recovery best, Recovery lasso) = (Rates(design.TwoLevel, design.Observed), Rates(design.Lasso, design.LassoObserved));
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
        string split = penalty.Split?.Count is { } top ? $"--top {top}" : $"--split {Printing.Number(penalty.Split?.Share, OptionDigits)}";
        return $"--lambda {Printing.Number(penalty.Lambda, OptionDigits)} --ratio {Printing.Number(penalty.Ratio, OptionDigits)} {split}";
    }
}
