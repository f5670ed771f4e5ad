namespace Slope.Reports;

/// <summary>Figure 3: the steps of PAVA in the limit, and the shared magnitude at finite sizes.</summary>
internal static class PavaFigure
{
    private const int Runs = 100;
    private const double PoolingSplit = 0.15;
    private const double LassoSplit = 0.35;

    private static readonly string[] StepTitles = ["1. sort", "2. subtract the penalty", "3. pool what falls", "4. cut off at 0"];

    public static PaperFigure Draw(ReproduceOptions options, CancellationToken cancellationToken)
    {
        int[] sizes = options.Quick ? [100, 300, 1000, 3000, 10_000] : [100, 300, 1000, 3000, 10_000, 30_000, 100_000];
        PavaStudy[] columns = [new(PoolingSplit), new(LassoSplit)];
        FinitePava[] finite = [.. sizes.Select(size => columns[0].AtSize(size, Runs, options.Seed, cancellationToken))];
        FinitePava unpooled = columns[1].AtSize(sizes[^1], Runs, options.Seed, cancellationToken);
        double limit = columns[0].Limit.SharedMagnitude;
        Plot convergence = new Plot(Scale.Log("p, the number of coefficients"), new Scale("shared magnitude"), $"s = {Number(PoolingSplit)}: PAVA at finite p")
            .Segments(null, Pen.Black, finite.Select(at => ((double)at.Size, at.Mean - at.StandardDeviation, (double)at.Size, at.Mean + at.StandardDeviation)))
            .Points($"mean of {Runs} runs, with one standard deviation", Pen.Black with { Marker = OxyPlot.MarkerType.Diamond }, finite.Select(at => ((double)at.Size, at.Mean)))
            .HorizontalRule("the limit h", Pen.Green, limit);
        return new PaperFigure(
            3,
            "The steps of PAVA",
            "The proximal operator of ⟨2, 1; s⟩ on |π + Z|, where π is 0 or 1 with equal chances. Each of the first four rows shows quantiles after one step.",
            new Sheet([.. from step in Enumerable.Range(0, StepTitles.Length) from column in columns select Step(column, step), convergence]) { Columns = 2, RowHeight = 235 },
            Table(columns, finite),
            new Claim(
                $"At s = {Number(PoolingSplit)}, the estimates share one nonzero magnitude.",
                [limit > 0, finite[^1].RunsWithOneGroup == Runs],
                $"In the limit, h = {Number(limit, 4)}. At p = {Whole(sizes[^1])}, {finite[^1].RunsWithOneGroup} of {Runs} runs have exactly one shared nonzero magnitude."),
            new Claim(
                $"At s = {Number(LassoSplit)}, they share none.",
                [columns[1].Limit.SharedMagnitude <= 0, unpooled.RunsWithNoGroup == Runs],
                $"PAVA pools at {Number(columns[1].Limit.SharedMagnitude, 4)}, which is cut off. At p = {Whole(sizes[^1])}, {unpooled.RunsWithNoGroup} of {Runs} runs have no shared nonzero magnitude."),
            Converges(finite[0], finite[^1], limit));
    }

    private static Claim Converges(FinitePava small, FinitePava large, double limit) => new(
        "The shared magnitude at finite p tends to h.",
        [Math.Abs(large.Mean - limit) <= Judging.Chance * large.StandardError, large.StandardDeviation < small.StandardDeviation],
        $"At p = {Whole(large.Size)} its mean is {Number(large.Mean, 4)}, with a standard error of {Number(large.StandardError, 1)}; the test allows {Number(Judging.Chance)} of those. "
        + $"Its standard deviation falls from {Number(small.StandardDeviation, 2)} at p = {Whole(small.Size)} to {Number(large.StandardDeviation, 2)}.");

    private static Plot Step(PavaStudy column, int step)
    {
        var plot = new Plot(new Scale("probability", 0, 1), new Scale("quantile"), $"s = {Number(column.Split)}: {StepTitles[step]}");
        plot.Line("|π + Z|, after each step", Pen.Blue, column.Steps.Select(at => (at.Probability, at.After[step])));
        if (step == 0)
        {
            return plot.Line("penalty", Pen.Vermilion, column.Steps.Select(at => (at.Probability, at.Penalty)));
        }

        (double from, double to) = column.Limit.FlatRegion;
        return step == 1 ? plot : plot.VerticalRule("the pooled run, q₂ to q₁", Pen.Guide, from).VerticalRule(null, Pen.Guide, to);
    }

    private static string Table(PavaStudy[] columns, FinitePava[] finite) => Csv.Table(
        "split,probability,penalty,sorted,subtracted,pooled,truncated,p,shared_mean,shared_standard_deviation,shared_limit",
        [
            .. from column in columns from at in column.Steps select (object?[])[column.Split, at.Probability, at.Penalty, .. at.After, null, null, null, null],
            .. finite.Select(at => (object?[])[PoolingSplit, .. new object?[6], at.Size, at.Mean, at.StandardDeviation, columns[0].Limit.SharedMagnitude]),
        ]);
}
