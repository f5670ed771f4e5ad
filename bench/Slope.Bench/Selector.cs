using System.Globalization;

namespace Slope.Bench;

/// <summary>A way to select. For each response it gives the discoveries, and for each of those its columns, with the lead first.</summary>
internal sealed record Selector(string Name, Func<double[][], double[][], double, int[][][]> Select)
{
    public static Peer R { get; } = new("R", "Rscript", [Path.Combine(AppContext.BaseDirectory, "select.R")], TimeSpan.FromHours(2));

    /// <summary>`slope select`, with each discovery's cluster or its credible set. A negative survival time is a censored one.</summary>
    public static Selector Own(Family family = Family.Gaussian, bool credibleSets = false) => new("`slope select`", (columns, responses, q) =>
    {
        Dataset DataOf(double[] response) => family == Family.Cox
            ? Dataset.FromColumns(columns, Array.ConvertAll(response, Math.Abs), new DatasetOptions { Events = Array.ConvertAll(response, time => time > 0) })
            : Dataset.FromColumns(columns, response);
        int[] Members(FeatureCluster found) => [.. (credibleSets ? found.CredibleColumns : found.Columns).OrderBy(column => column != found.LeadColumn)];
        int[][] Found(double[] response) => response.Distinct().Count() == 1
            ? []
            : [.. SlopeSelection.Select(DataOf(response), new SelectOptions { Family = family, Fdr = q, Threads = 1 }).Discoveries.Select(Members)];
        return [.. responses.AsParallel().AsOrdered().Select(Found)];
    });

    /// <summary>`fit --fdr`, whose discoveries are single features.</summary>
    public static Selector Penalized { get; } = new("`fit --fdr`", (columns, responses, q) =>
        [.. responses.AsParallel().AsOrdered().Select(response => SlopeRegression.SelectAtFdr(Dataset.FromColumns(columns, response), q).Model.Support.Select(column => new[] { column }).ToArray())]);

    /// <summary>A method of select.R, if R has its package.</summary>
    public static IEnumerable<Selector> InR(string method, string package)
    {
        static int[] Members(string set) => [.. set.Split(',').Select(column => int.Parse(column, CultureInfo.InvariantCulture))];
        static int[][] Sets(string line) => [.. line.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries).Select(Members)];
        if (Processes.Succeeds("Rscript", "-e", $"library({package})"))
        {
            yield return new(package, (columns, responses, q) =>
            {
                var arrays = new Dictionary<string, double[]>
                {
                    ["x"] = [.. columns.SelectMany(column => column)],
                    ["y"] = [.. responses.SelectMany(response => response)],
                    ["rows"] = [columns[0].Length],
                    ["q"] = [q],
                };
                return [.. R.Ask(method, arrays)!.Split('\n')[..responses.Length].Select(Sets)];
            });
        }
    }
}
