namespace Slope.Reports;

/// <summary>The report of a path.</summary>
internal static class PathPage
{
    // These two bound the page's size, whatever the numbers of features and steps.
    private const int MostCurves = 300;
    private const int MostSteps = 100;

    /// <summary>More lines than this are drawn pale, so that it shows where many run together.</summary>
    private const int FewCurves = 30;

    public static Page Of(SlopePath path, SignalResult? signal)
    {
        IReadOnlyList<SlopeModel> steps = path.Models.AtMost(MostSteps);
        (SlopeModel first, SlopeModel last) = (steps[0], steps[^1]);
        Curve[] curves = Curves(steps);
        string which = curves.Length > MostCurves ? $" The chart has the {MostCurves} that grow largest, of {Whole(curves.Length)}." : "";
        string thinned = steps.Count < path.Models.Count ? $" The page shows {MostSteps} evenly spaced steps of {Whole(path.Models.Count)}." : "";
        Page page = new Page($"{ModelWords.Title(first)}: the path", $"{Growth(first, last)} {Merging(steps)}").Certificate(path.Models).Doubts(signal);
        page.Add(signal is null ? null : SignalCharts.Tradeoff(signal, steps, model: null));
        if (curves.Length > 0)
        {
            page.Add(Signed(steps, curves).ToChart("paths", "Coefficient paths", $"Each line is one coefficient, and the first to enter are named. Equal coefficients lie on one another.{which}{thinned}"))
                .Add(Magnitudes(steps, curves).ToChart("merging", "Where magnitudes merge", "The same lines without their signs. Lines that meet and run on together are a group that shares one magnitude."));
        }

        return page
            .Add(Sizes(steps).ToChart("size", "Size and fit", "The gap between the coefficients and their distinct magnitudes is what the groups save. The share explained is that in the fitted rows."))
            .Heading("The steps")
            .Table(
                ["λ", "features", "distinct magnitudes", "largest group", $"{ModelWords.Explained(first)} explained", "relative gap"],
                steps.Select(step => new[] { Number(step.Lambda, 4), Whole(step.Support.Count), Whole(Distinct(step)), LargestGroup(step) is { } group ? Whole(group.Count) : "", Percent(step.DevianceExplained), Number(step.RelativeGap, 1) }));
    }

    private static int Distinct(SlopeModel step) => step.Terms.Count - step.SharedGroups.Sum(group => group.Count - 1);

    private static IReadOnlyList<ModelTerm>? LargestGroup(SlopeModel step) => step.SharedGroups.MaxBy(group => group.Count);

    private static string Growth(SlopeModel first, SlopeModel last)
    {
        string shape = Phrase(first.Penalty);
        string fit = $"of {Count(last.FeatureNames.Count, "feature")}, which explain {Percent(last.DevianceExplained)} of the {ModelWords.Explained(last)}.";
        return first == last
            ? $"At λ = {Number(first.Lambda)}, {shape} selects {Whole(last.Support.Count)} {fit}"
            : $"As λ falls from {Number(first.Lambda)} to {Number(last.Lambda)}, {shape} goes from {Whole(first.Support.Count)} to {Whole(last.Support.Count)} {fit}";
    }

    private static string Merging(IReadOnlyList<SlopeModel> steps) =>
        steps.MaxBy(step => LargestGroup(step)?.Count ?? 0) is { } widest && LargestGroup(widest) is { } group
            ? $"Up to {Whole(group.Count)} coefficients share one magnitude, at λ = {Number(widest.Lambda)}."
            : "No two coefficients share a magnitude.";

    /// <summary>Every coefficient that is ever nonzero, from the one that grows largest down.</summary>
    private static Curve[] Curves(IReadOnlyList<SlopeModel> steps)
    {
        Dictionary<(int, string?), Curve> curves = [];
        foreach ((int index, SlopeModel step) in steps.Index())
        {
            foreach (ModelTerm term in step.Terms)
            {
                curves.TryAdd((term.Feature, term.OutputName), new Curve(term, index, []));
                curves[(term.Feature, term.OutputName)].Values[index] = term.Standardized;
            }
        }

        return [.. curves.Values.OrderByDescending(curve => curve.Values.Values.Max(Math.Abs))];
    }

    private static Plot Against(Scale y) => new(Scale.Strength, y);

    /// <summary>A path of one step has no lines, so it gets markers.</summary>
    private static Plot Trace(this Plot plot, string? name, Pen pen, IEnumerable<(double, double)> points, int steps) =>
        steps == 1 ? plot.Points(name, pen, points) : plot.Line(name, pen, points);

    private static IEnumerable<(double, double)> Points(IReadOnlyList<SlopeModel> steps, Curve curve, Func<double, double> show) =>
        steps.Select((step, index) => (step.Lambda, show(curve.Values.GetValueOrDefault(index)))).Skip(curve.Entry - 1);

    private static Plot Origin(IReadOnlyList<SlopeModel> steps, Scale y) => Against(y).Line(null, Pen.Faint, steps.Select(step => (step.Lambda, 0.0)));

    private static Sheet Signed(IReadOnlyList<SlopeModel> steps, Curve[] curves)
    {
        Curve[] shown = [.. curves.Take(MostCurves)];
        Curve[] named = [.. shown.OrderBy(curve => curve.Entry).Take(Pen.Distinct.Count)];
        Plot plot = Origin(steps, new Scale(ModelWords.Unit(steps[0])));
        foreach ((Curve curve, Pen pen) in shown.Except(named).Select(curve => (curve, Pen.Faint)).Concat(named.Zip(Pen.Distinct)))
        {
            plot.Trace(pen == Pen.Faint ? "others" : Lettering.Fit(curve.Term.Label, CoefficientSection.NameWidth), pen, Points(steps, curve, value => value), steps.Count);
        }

        return new Sheet(plot) { RowHeight = 440 };
    }

    private static Sheet Magnitudes(IReadOnlyList<SlopeModel> steps, Curve[] curves)
    {
        Pen pen = curves.Length > FewCurves ? Pen.Blue.Translucent(130) with { Width = 0.9 } : Pen.Blue with { Width = 1.3 };
        Plot plot = Origin(steps, new Scale($"|{ModelWords.Unit(steps[0])}|", 0));
        foreach (Curve curve in curves.Take(MostCurves))
        {
            plot.Trace("one coefficient", pen, Points(steps, curve, Math.Abs), steps.Count);
        }

        IEnumerable<(double, double)> shared = from step in steps let widest = LargestGroup(step) where widest is not null select (step.Lambda, Math.Abs(widest[0].Standardized));
        return new Sheet(plot.Points("the largest group at each step", Pen.Vermilion with { MarkerSize = 3 }, shared)) { RowHeight = 400 };
    }

    private static Sheet Sizes(IReadOnlyList<SlopeModel> steps) => new(
        Against(new Scale("number", 0) { IsWhole = true })
            .Trace("nonzero coefficients", Pen.Blue, steps.Select(step => (step.Lambda, (double)step.Terms.Count)), steps.Count)
            .Trace("distinct magnitudes", Pen.Vermilion, steps.Select(step => (step.Lambda, (double)Distinct(step))), steps.Count),
        Against(new Scale($"share of the {ModelWords.Explained(steps[0])} explained", 0, 1))
            .Trace("share explained", Pen.Green, steps.Select(step => (step.Lambda, step.DevianceExplained)), steps.Count))
    { RowHeight = 300 };

    /// <summary>One coefficient: the step at which it enters, and its nonzero values by step.</summary>
    private sealed record Curve(ModelTerm Term, int Entry, Dictionary<int, double> Values);
}
