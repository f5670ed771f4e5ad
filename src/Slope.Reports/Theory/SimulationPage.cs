namespace Slope.Reports;

/// <summary>The report of a simulation.</summary>
internal static class SimulationPage
{
    private const int MostDots = 1000;

    public static Page Of(TheorySetting setting, SimulationResult result, CurveTracer tracer)
    {
        (string Name, SimulatedQuantity Value)[] main = [("TPP", result.Tpp), ("FDP", result.Fdp), ("MSE", result.Mse)];
        bool isThresholded = result.ThresholdedTpp.Predicted != result.Tpp.Predicted || !result.ThresholdedTpp.Values.SequenceEqual(result.Tpp.Values);
        (string Name, SimulatedQuantity Value)[] all = isThresholded ? [.. main, ("TPP above the threshold", result.ThresholdedTpp), ("FDP above the threshold", result.ThresholdedFdp)] : main;
        int runs = result.Tpp.Values.Count;
        Page page = new Page(
            "The prediction against a simulation",
            $"{Subject(result.Prediction.Penalty)} is predicted to give {TheoryPages.Outcome(result.Prediction)}. "
            + $"{(runs == 1 ? "One run gives" : $"The means of {Whole(runs)} runs are")} {Number(result.Tpp.Mean)}, {Number(result.Fdp.Mean)} and {Number(result.Mse.Mean)}.")
            .Paragraph(TheoryPages.Describe(setting));
        page.Doubts(setting.Learned);
        foreach (string sentence in result.BrokenAssumptions)
        {
            page.Warning("Outside the theory.", sentence);
        }

        if (result.UnconvergedRuns > 0)
        {
            page.Warning("Not converged.", TheorySummary.Unconverged(result));
        }

        string share = runs > MostDots ? $" The chart has {Whole(MostDots)} evenly spaced runs." : "";
        return page
            .Add(new Sheet([.. main.Select(quantity => Runs(quantity.Name, quantity.Value))]) { RowHeight = 320 }
                .ToChart("runs", "Predicted against observed", $"Each dot is a fit to one seeded problem. The band is two standard errors to each side of their mean.{share}"))
            .Table(
                ["", "predicted", "observed mean", "standard error", "standard deviation"],
                all.Select(row => new[] { row.Name, Number(row.Value.Predicted, 4), Number(row.Value.Mean, 4), Number(row.Value.StandardError, 2), Number(row.Value.StandardDeviation, 2) }))
            .WithColumns(setting, tracer, result.Prediction.Penalty, [new("this penalty", result.Prediction, Pen.Chosen, result)])
            .Add(TheoryPages.Eta(result.Prediction));
    }

    private static Plot Runs(string name, SimulatedQuantity quantity)
    {
        double[] ends = [0.5, quantity.Values.Count + 0.5];
        double reach = 2 * quantity.StandardError ?? 0;
        return new Plot(new Scale("run", ends) { IsWhole = true }, new Scale(name))
            .Band(Pen.Blue, ends.Select(end => (end, quantity.Mean - reach, quantity.Mean + reach)))
            .Points("one run", Pen.Blue with { MarkerSize = 3 }, quantity.Values.Select((value, run) => (run + 1.0, value)).ToArray().AtMost(MostDots))
            .Line("mean of the runs", Pen.Blue, ends.Select(end => (end, quantity.Mean)))
            .Line("predicted", Pen.Vermilion, ends.Select(end => (end, quantity.Predicted)));
    }
}
