namespace Slope.Reports;

/// <summary>The reports of a prediction and of a design.</summary>
internal static class TheoryPages
{
    public const string Terms = "TPP is the share of the true signals that are found, and FDP is the share of the finds that are false.";

    public const string Independent = "The theory is for independent columns, as n and p grow.";

    private const int CurveSteps = 400;

    /// <summary>η is drawn out to this quantile of its input.</summary>
    private const double Reach = 0.999;

    public static string Describe(TheorySetting setting)
    {
        string size = setting is { Rows: { } rows, Features: { } features } ? $" ({Count(rows, "row")}, {Count(features, "feature")})" : "";
        string learned = setting.Learned is { } signal ? $"{SignalSummary.Learned(signal)} " : "";
        return $"{learned}The setting is ε = {Number(setting.Epsilon)}, δ = {Number(setting.Delta)}{size} and σ = {Number(setting.Sigma)}, with nonzero coefficients of root mean square "
            + $"{Number(Math.Sqrt(setting.Prior.MeanSquare))}, {(setting.Units == TheoryUnits.Fit ? "in the units of a fit" : "on the paper's scale")}. {Terms} "
            + (setting.Columns is null ? Independent : TheorySummary.Approximation(setting.Columns));
    }

    public static string Outcome(TheoryPrediction prediction) => Outcome(prediction.Tpp, prediction.Fdp, prediction.Mse);

    public static Page OfPrediction(TheorySetting setting, TheoryPrediction prediction, CurveTracer tracer)
    {
        Shown[] shown = [new("this penalty", prediction, Pen.Chosen)];
        return new Page("What this penalty will do", $"{Subject(prediction.Penalty)} gives {Outcome(prediction)}.")
            .Paragraph(Describe(setting))
            .WithCaveats(setting)
            .WithColumns(setting, tracer, prediction.Penalty, shown)
            .Add(Eta(prediction))
            .Add(setting.Columns is null ? Place(tracer.ForPrior(setting), shown) : null)
            .Tabulate(shown);
    }

    public static Page OfDesign(TheorySetting setting, DesignGoal goal, PenaltyDesign design, CurveTracer tracer)
    {
        if (design.Observed is { } observed)
        {
            return OfCorrectedDesign(setting, goal, design, observed, tracer);
        }

        Shown best = new("the design", design.TwoLevel, Pen.TwoLevel);
        Shown[] shown = design.Lasso is { } lasso ? [new("the best lasso", lasso, Pen.Lasso), best] : [best];
        string rival = design.Lasso is null ? TheorySummary.NoLasso : $"The best lasso gives {Outcome(design.Lasso)}.";
        return new Page($"The penalty with {goal}", $"{Subject(design.TwoLevel.Penalty)} gives {Outcome(design.TwoLevel)}. {rival}")
            .Paragraph(Describe(setting))
            .Paragraph(design.FitPenalty is { } fit ? $"In a fit on standardized columns, the design is {Shape(fit)} at λ = {Number(fit.Lambda, 6)}." : null)
            .Add(Place(tracer.ForPrior(setting), shown))
            .Add(Eta(design.TwoLevel))
            .Tabulate([.. shown.Reverse()]);
    }

    public static Chart Eta(TheoryPrediction prediction)
    {
        LimitingFunction eta = prediction.Function;
        double[] inputs = Spacing.Steps(0, Math.Max(prediction.Observation.Quantile(Reach), 1.5 * eta.ZeroThreshold), CurveSteps);
        var input = new Scale("|π + Z|: a coefficient plus noise, over τ", 0, inputs[^1]);
        Plot Marked(Plot plot) => plot.VerticalRule("zero-threshold", Pen.Guide, eta.ZeroThreshold);
        Plot estimate = Marked(new Plot(input, new Scale("η: the estimate, over τ")))
            .Line("η", Pen.TwoLevel, inputs.Select(x => (x, eta.Apply(x))))
            .Line("soft threshold at the zero-threshold", Pen.Lasso with { Width = 1.5 }, inputs.Select(x => (x, Math.Max(0, x - eta.ZeroThreshold))));
        Plot threshold = Marked(new Plot(input, new Scale("effective penalty", 0))).Line("effective penalty", Pen.Green, inputs.Select(x => (x, eta.EffectivePenalty(x))));
        string flat = prediction.FlatRegion is var (from, to) ? $" The flat run is the shared magnitude, which {Percent(to - from)} of all coefficients take." : "";
        return new Sheet(estimate, threshold) { RowHeight = 320 }.ToChart(
            "eta",
            "What happens to one coefficient",
            $"In the limit, the fit acts on each coefficient alone: it adds noise of size τ = {Number(prediction.Tau)}, and applies η. The effective penalty is how much η takes off.{flat}");
    }

    private static string Outcome(double tpp, double fdp, double mse) => $"a TPP of {Number(tpp)}, an FDP of {Number(fdp)} and an MSE of {Number(mse)}";

    private static Page OfCorrectedDesign(TheorySetting setting, DesignGoal goal, PenaltyDesign design, SimulationResult observed, CurveTracer tracer)
    {
        static string Rates(SimulationResult seen) => Outcome(seen.Tpp.Mean, seen.Fdp.Mean, seen.Mse.Mean);
        string Cell(SimulatedQuantity quantity) => setting.IsLearned
            ? $"{Number(quantity.Mean)} ({Number(quantity.Range.Lower, 2)} to {Number(quantity.Range.Upper, 2)})"
            : $"{Number(quantity.Mean, 4)} ± {Number(quantity.StandardError, 2)}";
        string source = setting.IsLearned ? "On this response" : $"In {Count(observed.Tpp.Values.Count, "fresh run")} on these columns";
        bool isLasso = design.FitPenalty!.Ratio == 1;
        Shown best = new("the design", design.TwoLevel, Pen.Chosen, observed);
        Shown[] shown = design.LassoObserved is { } lasso && !isLasso ? [best, new("the best lasso", lasso.Prediction, Pen.Purple, lasso)] : [best];
        string rival = isLasso ? TheorySummary.NoGain(design) : design.LassoObserved is null ? TheorySummary.NoLasso : $"The best lasso gives {Rates(design.LassoObserved)}.";
        return new Page($"The penalty with {goal}", $"{source}, the design gives {Rates(observed)}. {rival}")
            .Paragraph(Describe(setting))
            .Paragraph($"In a fit, the design is {(isLasso ? "the lasso" : Shape(design.FitPenalty))} at λ = {Number(design.FitPenalty.Lambda, 6)}.")
            .Table(
                [setting.IsLearned ? "mean over the learned signal (90% range)" : "observed, ± standard error", "TPP", "FDP", "MSE"],
                shown.Select(row => new[] { row.Name, Cell(row.Observed!.Tpp), Cell(row.Observed.Fdp), Cell(row.Observed.Mse) }))
            .WithCaveats(setting)
            .WithColumns(setting, tracer, design.TwoLevel.Penalty, shown)
            .Add(Eta(design.TwoLevel))
            .Tabulate(shown);
    }

    private static Chart Place(Trace trace, Shown[] shown)
    {
        (Plot fdp, Plot mse) = (TradeoffPlots.Fdp(trace), TradeoffPlots.Mse(trace));
        foreach ((string name, TheoryPrediction prediction, Pen pen, _) in shown)
        {
            fdp.Points(name, pen.Large, [(prediction.Tpp, prediction.Fdp)]);
            mse.Points(name, pen.Large, [(prediction.Tpp, prediction.Mse)]);
        }

        return new Sheet(fdp, mse).ToChart("place", "Its place on the trade-off", "The curves are the least FDP that each family has at each TPP in this setting, and the MSE that comes with it. Lower is better. With one prior, a TPP of exactly 1 takes every feature.");
    }

    private static Page Tabulate(this Page page, Shown[] shown)
    {
        string[] Row(string label, Func<TheoryPrediction, double?> read) => [label, .. shown.Select(column => Number(read(column.Prediction), 4))];
        return page.Heading("The theory's numbers").Table(
            ["", .. shown.Select(column => column.Name)],
            [
                Row("TPP", of => of.Tpp), Row("FDP", of => of.Fdp), Row("MSE", of => of.Mse),
                Row("λ₁", of => of.Lambda1), Row("λ₂", of => of.Lambda2), Row("split", of => of.Split),
                Row("effective noise τ", of => of.Tau), Row("α₁", of => of.Alpha1), Row("α₂", of => of.Alpha2),
                Row("zero-threshold", of => of.ZeroThreshold), Row("shared magnitude h", of => of.SharedMagnitude),
            ]);
    }
}

/// <summary>A penalty that a page marks, with what it did in simulation if that is known.</summary>
internal sealed record Shown(string Name, TheoryPrediction Prediction, Pen Pen, SimulationResult? Observed = null);
