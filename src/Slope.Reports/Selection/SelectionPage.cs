namespace Slope.Reports;

/// <summary>The probability of each feature, the evidence for each cluster, and the discoveries.</summary>
internal static class SelectionPage
{
    /// <summary>Stronger evidence is drawn at this height, so that the threshold stays readable.</summary>
    private const double Ceiling = 20;

    /// <summary>Clusters that are no discovery share a marker within a grid of this many places along the columns.</summary>
    private const double Places = 400;

    /// <summary>The grid's places for each unit of evidence.</summary>
    private const double Heights = 20;

    private const int ShownMembers = 6;

    public static Page Of(SelectionResult result)
    {
        string title = result.Schema.TargetName is { } name ? $"Discoveries for {name}" : "Discoveries";
        var page = new Page(title, $"{SelectionSummary.Outcome(result)} {SelectionSummary.Setting(result)}");
        foreach (string warning in result.Warnings)
        {
            page.Warning("Take care.", warning);
        }

        page.Add(ProbabilityChart.Of(result)).Add(Evidence(result)).Heading("The discoveries").Paragraph(SelectionSummary.Reading(result));
        if (result.Discoveries.Count > 0)
        {
            (string[] header, IEnumerable<string[]> rows) = SelectionSummary.Table(result);
            page.Table(header, rows.Select(cells => cells.Skip(1).Select(WithMinus).Prepend(cells[0])))
                .Heading("Their features")
                .Table(
                    ["lead", "credible set", "other members of the cluster"],
                    result.Discoveries.Select(found => new[] { found.Lead, Printing.List(found.CredibleSet, ShownMembers), SelectionSummary.Others(found, ShownMembers) }));
        }

        return result.Check is { } check
            ? page.Heading("Does the rate hold on these columns?").Paragraph($"{SelectionSummary.Checked(check)} Each figure has its standard error.")
            : page;
    }

    private static string WithMinus(string number) => number.Replace('-', '−');

    private static double Height(double pValue) => Math.Min(Ceiling, -Math.Log10(pValue));

    private static Chart Evidence(SelectionResult result)
    {
        int columns = result.Schema.Names.Count;
        static (double X, double Y) At(FeatureCluster cluster) => (cluster.LeadColumn + 1, Height(cluster.WeightedPValue));
        IEnumerable<(double X, double Y)> rest = result.Clusters.Where(cluster => !cluster.IsDiscovery).Select(At).DistinctBy(point => (Math.Round(point.X * Places / columns), Math.Round(point.Y * Heights)));
        IEnumerable<(double X, double Y)> members = result.Discoveries.SelectMany(found => found.Columns.Where(column => column != found.LeadColumn).Select(column => (column + 1.0, At(found).Y)));
        Plot plot = new Plot(new Scale("column", 1, columns) { IsWhole = true }, new Scale("evidence: −log₁₀ of the weighted p-value", 0))
            .Points("no discovery", Pen.Faint with { MarkerSize = 2.5 }, rest)
            .Points("another member of a discovery", Pen.Guide with { MarkerSize = 2.5 }, members.DistinctBy(point => (Math.Round(point.X * Places / columns), point.Y)))
            .Points("discovery, rising", Pen.Blue with { MarkerSize = 5 }, result.Discoveries.Where(found => found.Direction > 0).Select(At))
            .Points("discovery, falling", Pen.Vermilion with { MarkerSize = 4.5 }, result.Discoveries.Where(found => found.Direction < 0).Select(At))
            .HorizontalRule($"threshold for q = {Number(result.Q)}", Pen.Black, Height(result.Threshold));
        string capped = result.Discoveries.Any(found => At(found).Y == Ceiling) ? $" Evidence above {Ceiling} is drawn at {Ceiling}." : "";
        return new Sheet(plot).ToChart(
            "evidence",
            "The evidence for each cluster",
            $"Each cluster stands at its lead's column, and is tested given the others. Those on or above the line, a weighted p-value of {Number(result.Threshold, 2)}, are the discoveries. One that the posterior adds stands on the line.{capped}");
    }
}
