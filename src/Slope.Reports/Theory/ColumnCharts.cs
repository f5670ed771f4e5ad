namespace Slope.Reports;

/// <summary>What the theory's pages add for given columns: their spectrum, and the trade-off beside simulations on them.</summary>
internal static class ColumnCharts
{
    private const int Runs = 16;
    private const int MostPoints = 400;

    /// <summary>The lower end of the eigenvalues' axis. Copies of a column leave smaller ones that mean nothing.</summary>
    private const double LeastEigenvalue = 1e-6;

    public static Page WithCaveats(this Page page, TheorySetting? setting) => (setting?.Warnings ?? []).Aggregate(page.Doubts(setting?.Learned), (warned, sentence) => warned.Warning("The theory may be off.", sentence));

    /// <summary>Adds nothing for independent columns. The lasso is always simulated, and so is the shape of any other penalty.</summary>
    public static Page WithColumns(this Page page, TheorySetting? setting, CurveTracer tracer, Penalty? penalty, Shown[] shown, Trace? trace = null) =>
        setting?.Columns is { } columns ? page.Add(Tradeoff(setting, tracer, trace ?? tracer.ForPrior(setting), penalty, shown)).Add(Spectrum(columns)) : page;

    private static Chart Tradeoff(TheorySetting setting, CurveTracer tracer, Trace trace, Penalty? penalty, Shown[] shown)
    {
        (double, double)[] Simulated(Penalty shape) => SlopeSimulation.Curve(setting, shape, Runs, tracer.Threads, tracer.Cancellation);
        Trace independent = (tracer with { Steps = trace.Points.Count }).ForPrior(setting.Independent);
        Plot plot = new Plot(TradeoffPlots.Tpp, new Scale("FDP", 0, 1))
            .Line("two levels, if the columns were independent", Pen.Guide with { Width = 1.5 }, independent.Points.Select(point => (point.Tpp, point.TwoLevel.Fdp)))
            .Line("two levels, predicted", Pen.TwoLevel with { Width = 3 }, trace.Points.Select(point => (point.Tpp, point.TwoLevel.Fdp)))
            .Line("lasso, predicted", Pen.Lasso, trace.Points.Select(point => (point.Tpp, point.Lasso?.Fdp)))
            .Points("lasso, simulated", Pen.Lasso, Simulated(Penalty.Lasso(1)));
        if (penalty is { Kind: not PenaltyKind.Lasso, Ratio: not 1 })
        {
            plot.Points("this shape, simulated", Pen.Green, Simulated(penalty));
        }

        foreach ((string name, TheoryPrediction prediction, Pen pen, SimulationResult? observed) in shown)
        {
            plot.Points($"{name}, {(observed is null ? "predicted" : "observed")}", pen.Large, [(observed?.Tpp.Mean ?? prediction.Tpp, observed?.Fdp.Mean ?? prediction.Fdp)]);
        }

        string points = setting.IsLearned ? "is the fit to this response at one strength, judged by the learned signal" : $"is the mean of {Runs} fits at one strength, to signals planted in the columns";
        return new Sheet(plot) { Width = 720, RowHeight = 440 }.ToChart(
            "columns",
            "The trade-off on these columns",
            $"The lines are the least FDP that the theory gives at each TPP. Each small point {points}. Where they part, trust the points.");
    }

    private static Chart Spectrum(GivenColumns columns)
    {
        Plot plot = new Plot(new Scale("share of the eigenvalues, from the largest down", 0), Scale.Log("eigenvalue"))
            .Line("these columns", Pen.Blue, Falling(columns.Eigenvalues))
            .Line("independent columns (Marchenko–Pastur)", Pen.Guide with { Width = 1.5 }, Falling(columns.IndependentEigenvalues));
        double zeros = 1 - columns.Eigenvalues.Sum(eigenvalue => eigenvalue.Share);
        return new Sheet(plot) { Width = 720, RowHeight = 340 }.ToChart(
            "spectrum",
            "The spectrum of the columns",
            $"The {(columns.IsEstimated ? "estimated " : "")}eigenvalues of their correlation matrix. The largest holds {Percent(columns.Eigenvalues[0].Value / columns.Features)} of the variance"
            + $"{(zeros * columns.Features > 0.5 ? $", and {Percent(zeros)} of them are 0" : "")}. The steeper the fall, the more the columns stand in for each other.");
    }

    /// <summary>Each eigenvalue at the middle of its share, thinned to those that visibly move the line.</summary>
    private static IEnumerable<(double, double)> Falling(IReadOnlyList<(double Value, double Share)> eigenvalues)
    {
        const double VisibleFall = 0.97;
        (double above, double lastShare, double lastValue) = (0, 0, double.PositiveInfinity);
        double step = eigenvalues.Sum(eigenvalue => eigenvalue.Share) / MostPoints;
        foreach ((double value, double share) in eigenvalues.TakeWhile(eigenvalue => eigenvalue.Value >= LeastEigenvalue))
        {
            if (above - lastShare >= step || value < VisibleFall * lastValue)
            {
                yield return (above + (share / 2), value);
                (lastShare, lastValue) = (above, value);
            }

            above += share;
        }
    }
}
