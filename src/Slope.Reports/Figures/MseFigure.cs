namespace Slope.Reports;

/// <summary>Figure 8: the least MSE of four penalties, in eight settings.</summary>
internal static class MseFigure
{
    public static PaperFigure Draw(MseStudyResult study, CurveTracer tracer) => new(
        8,
        "The least MSE of four penalties",
        $"Each penalty is tuned with the truth known, at p = {Whole(study.Size.Features)}, n = {Whole(study.Size.Rows)} and ε = 0.5. A point is the mean of {Count(study.Size.Runs, "run")}, and its bar is one standard deviation to each side, or only upwards where it would cross 0. "
        + "Tied coefficients are all 5, and the others are uniform from 0 to 5. Entries are Gaussian or t with 3 degrees of freedom, and correlated columns have ρ = 0.8. "
        + "The 2-level grid includes the lasso, as the paper's does, so two levels cannot be worse than it.",
        new Sheet([.. study.Panels.SelectMany((panel, index) => new[] { Panel(panel, index, isLogarithmic: false), Panel(panel, index, isLogarithmic: true) })]) { Width = 1100, Columns = 4, RowHeight = 280 },
        Csv.Table(
            "panel,entries,rho,prior,penalty,sigma,mean_mse,standard_deviation,runs,theory_mse",
            from at in study.Panels.Index()
            from curve in at.Item.Curves
            from point in curve.Points
            select new object?[]
            {
                (char)('a' + at.Index), Entries(at.Item), at.Item.Design.Rho, Prior(at.Item), Name(curve.Penalty), point.Sigma, point.Mean, point.StandardDeviation, point.Runs.Count, point.Theory,
            }),
        [MseClaims.AsNoiseVanishes(tracer), .. MseClaims.Of(study)]);

    public static string Letter(int index) => $"({(char)('a' + index)})";

    private static string Entries(MsePanel panel) => panel.Design.Entries == EntryDistribution.Gaussian ? "Gaussian" : "t3";

    private static string Prior(MsePanel panel) => panel.IsTied ? "tied" : "non-tied";

    private static Pen PenOf(PenaltyKind kind) => kind switch
    {
        PenaltyKind.Lasso => Pen.Lasso,
        PenaltyKind.TwoLevel => Pen.TwoLevel,
        PenaltyKind.Uniform => Pen.Green,
        _ => Pen.Purple,
    };

    private static Plot Panel(MsePanel panel, int index, bool isLogarithmic)
    {
        Plot plot = isLogarithmic
            ? new Plot(Scale.Log("noise σ"), Scale.Log("MSE"), $"{Letter(index)} on log scales")
            : new Plot(new Scale("noise σ", 0), new Scale("MSE", 0), $"{Letter(index)} {Entries(panel)}, ρ = {Number(panel.Design.Rho)}, {Prior(panel)}");
        foreach (MseCurve curve in panel.Curves)
        {
            plot.Line(null, Wide(PenOf(curve.Penalty)), curve.Points.Select(point => (point.Sigma, point.Theory)));
        }

        foreach (MseCurve curve in panel.Curves)
        {
            // An MSE is positive, so a bar that would cross 0 is drawn upwards only.
            static double Foot(MsePoint point) => point.Mean > point.StandardDeviation ? point.Mean - point.StandardDeviation : point.Mean;
            Pen pen = PenOf(curve.Penalty) with { Width = 1.6, MarkerSize = 3 };
            plot.Segments(null, pen with { Width = 1 }, curve.Points.Select(point => (point.Sigma, Foot(point), point.Sigma, point.Mean + point.StandardDeviation)))
                .LineWithPoints(Name(curve.Penalty), pen, [.. curve.Points.Select(point => (point.Sigma, point.Mean))]);
        }

        plot.Legend.Add(new LegendEntry("the theory, in each penalty's colour", Wide(Pen.Black), Swatch.Line));
        return plot;
    }

    private static Pen Wide(Pen pen) => pen.Translucent(60) with { Width = 6, Dashes = null };
}
