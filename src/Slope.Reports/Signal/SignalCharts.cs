namespace Slope.Reports;

/// <summary>The charts of a learned signal, alone or beside fits.</summary>
internal static class SignalCharts
{
    /// <summary>Points share a marker within a grid of this many places along the columns, and a quarter as many up.</summary>
    private const double Places = 400;

    private const int Bins = 24;

    /// <summary>The lengths of the lists that trace a curve, each this many times the last.</summary>
    private const double Growth = 1.25;

    /// <summary>The longest list has this many features for each that may matter.</summary>
    private const int LongestList = 4;

    public static Chart Probabilities(SignalResult signal, SlopeModel? model)
    {
        HashSet<int> selected = [.. model?.Support ?? []];
        IEnumerable<(double X, double Y)> Points(Func<int, bool> isShown) => signal.Ranking.Where(isShown)
            .Select(feature => (X: feature + 1.0, Y: signal.Features[feature].Probability))
            .DistinctBy(point => (Math.Round(point.X * Places / signal.Features.Count), Math.Round(point.Y * Places / 4)));
        Plot plot = new Plot(new Scale("column", 0.5, signal.Features.Count + 0.5) { IsWhole = true }, new Scale("probability of an effect", -0.03, 1.03))
            .Points(model is null ? null : "not selected", (model is null ? Pen.Blue : Pen.Faint) with { MarkerSize = 3 }, Points(feature => !selected.Contains(feature)))
            .Points("selected", Pen.Vermilion, Points(selected.Contains));
        return new Sheet(plot).ToChart(
            "probabilities",
            "Each feature's probability of an effect",
            "Columns that are near copies share one probability between them, so a sure signal can show as several low points.");
    }

    /// <summary>A histogram, up to all but the largest hundredth of the sizes. Null if no signal shows.</summary>
    public static Chart? Sizes(SignalResult signal)
    {
        if (!signal.ShowsSignal)
        {
            return null;
        }

        IReadOnlyList<double> sizes = signal.Sizes;
        double width = sizes[sizes.Count * 99 / 100] * 1.1 / Bins;
        var counts = sizes.CountBy(size => (int)(size / width)).ToDictionary();
        (double X, double Y)[] outline =
        [
            .. from bin in Enumerable.Range(0, Bins)
               from edge in Enumerable.Range(bin, 2)
               select (edge * width, signal.Signals.Estimate * counts.GetValueOrDefault(bin) / sizes.Count),
        ];
        string unit = signal.PositiveClass is null ? "the response's units" : "log-odds";
        Plot plot = new Plot(new Scale($"size of an effect, in {unit} per standard deviation of its column", 0), new Scale("expected number of features", 0))
            .Band(Pen.Blue, outline.Select(point => (point.X, 0.0, point.Y)))
            .Line(null, Pen.Blue, outline);
        return new Sheet(plot) { RowHeight = 300 }.ToChart("sizes", "The learned sizes of the effects", SignalSummary.Sizes(signal) ?? "One feature matters.");
    }

    /// <summary>The FDP against the TPP, for lists of the likeliest features, for a path of fits, and for one fit. Null if no signal shows.</summary>
    public static Chart? Tradeoff(SignalResult signal, IReadOnlyList<SlopeModel> path, SlopeModel? model)
    {
        if (!signal.ShowsSignal)
        {
            return null;
        }

        static (double X, double Y) At(SelectionRates rates) => (rates.Tpp.Estimate, rates.Fdp.Estimate);
        SelectionRates[] steps = [.. path.Select(signal.RatesOf)];
        Plot plot = new Plot(new Scale("TPP: the share of the effects that are found", 0, 1), new Scale("FDP: the share of the list that is false", 0, 1))
            .Band(Pen.Blue, steps.Select(step => (step.Tpp.Estimate, step.Fdp.Lower, step.Fdp.Upper)))
            .Line("the likeliest features first", Pen.Green, Lengths(signal).Select(length => At(signal.RatesOf(signal.Ranking.Take(length)))));
        if (path is [var first, ..])
        {
            plot.Line($"{Phrase(first.Penalty)}, as λ falls", Pen.Blue, steps.Select(At));
        }

        if (model is not null && signal.RatesOf(model) is { Tpp: var tpp, Fdp: var fdp })
        {
            plot.Segments("this fit", Pen.Chosen with { Width = 1.2 }, [(tpp.Lower, fdp.Estimate, tpp.Upper, fdp.Estimate), (tpp.Estimate, fdp.Lower, tpp.Estimate, fdp.Upper)])
                .Points("this fit", Pen.Chosen.Large, [(tpp.Estimate, fdp.Estimate)]);
        }

        string intervals = path.Count > 0 || model is not null ? " Bands and bars are 90% intervals." : "";
        return new Sheet(plot).ToChart(
            "tradeoff",
            "What finding more would cost",
            $"Each point is a list of features, judged by the learned signal. No list of the same length is expected to do better than the likeliest features.{intervals}");
    }

    private static IEnumerable<int> Lengths(SignalResult signal)
    {
        double longest = Math.Min(signal.Ranking.Length, LongestList * signal.Signals.Upper);
        return Enumerable.Range(0, 2 + (int)Math.Log(longest, Growth)).Select(step => (int)Math.Min(longest, Math.Pow(Growth, step))).Prepend(0).Distinct();
    }
}
