namespace Slope.Reports;

/// <summary>Each feature's probability of an effect, along the genome for variants and along the columns for other features.</summary>
internal static class ProbabilityChart
{
    /// <summary>Points share a marker within a grid of this many places along the axis, and a quarter as many up.</summary>
    private const double Places = 400;

    private const double BasesPerMegabase = 1e6;

    /// <summary>The gap between two chromosomes, as a share of the length of all.</summary>
    private const double Gap = 0.01;

    /// <summary>A chromosome that has less of the axis than this has no room for its name.</summary>
    private const double LeastNamed = 0.015;

    private static readonly Scale Probability = new("probability of an effect", -0.03, 1.03);

    public static Chart Of(SelectionResult result)
    {
        int columns = result.Probabilities.Count;
        (Plot plot, double?[] places) = result.Variants is { } variants
            ? AlongGenome(variants)
            : (new Plot(new Scale("column", 0.5, columns + 0.5) { IsWhole = true }, Probability), [.. Enumerable.Range(1, columns).Select(column => (double?)column)]);
        double width = Math.Max(places.Max()!.Value - places.Min()!.Value, 1 / BasesPerMegabase);
        IEnumerable<(double X, double Y)> Points(IEnumerable<int> shown) => shown
            .Where(column => places[column] is not null)
            .Select(column => (X: places[column]!.Value, Y: result.Probabilities[column]))
            .DistinctBy(point => (Math.Round(point.X * Places / width), Math.Round(point.Y * Places / 4)));
        int[] leads = [.. result.Discoveries.Select(found => found.LeadColumn)];
        int[] credible = [.. result.Discoveries.SelectMany(found => found.CredibleColumns).Except(leads)];
        plot.Points("other features", Pen.Faint with { MarkerSize = 2.5 }, Points(result.Clusters.SelectMany(cluster => cluster.Columns).Except(leads).Except(credible)))
            .Points("in a credible set", Pen.Blue with { MarkerSize = 3 }, Points(credible))
            .Points("the lead of a discovery", Pen.Vermilion with { MarkerSize = 4.5 }, Points(leads));
        string unplaced = result.Clusters.Any(cluster => cluster.Columns.Any(column => places[column] is null)) ? " Features with no position are left out." : "";
        return new Sheet(plot).ToChart(
            "probabilities",
            "Each feature's probability of an effect",
            $"Near copies share one probability between them, so a sure discovery can show as several low points.{unplaced}");
    }

    /// <summary>The chromosomes lie end to end in the order of the file, each from its first variant to its last.</summary>
    private static (Plot Plot, double?[] Places) AlongGenome(Variant?[] variants)
    {
        (string Name, double First, double Length)[] chromosomes =
        [
            .. from variant in variants.OfType<Variant>()
               where variant.Chromosome is not null
               group variant.Position / BasesPerMegabase by variant.Chromosome! into own
               select (own.Key, own.Min(), own.Max() - own.Min()),
        ];
        double?[] Placed(Func<string, double> shiftOf) =>
            Array.ConvertAll(variants, variant => variant?.Chromosome is { } name ? shiftOf(name) + (variant.Position / BasesPerMegabase) : (double?)null);
        if (chromosomes is [var only])
        {
            return (new Plot(new Scale($"position on chromosome {only.Name} (Mb)"), Probability), Placed(_ => 0));
        }

        double total = Math.Max(chromosomes.Sum(chromosome => chromosome.Length), 1 / BasesPerMegabase);
        double gap = Gap * total;
        var plot = new Plot(new Scale("the chromosomes, end to end (Mb)", 0, total + (gap * chromosomes.Length)), Probability with { Includes = [-0.03, 1.13] });
        var shifts = new Dictionary<string, double>();
        double start = 0;
        foreach ((string name, double first, double length) in chromosomes)
        {
            shifts[name] = start + (gap / 2) - first;
            if (length >= LeastNamed * total)
            {
                plot.Label(name, start + ((gap + length) / 2), 1.08);
            }

            start += length + gap;
            plot.VerticalRule(null, Pen.Guide, start);
        }

        return (plot, Placed(name => shifts[name]));
    }
}
