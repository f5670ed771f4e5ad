using System.Globalization;

namespace Slope.Bench;

/// <summary>A way to select. For each response it gives the discoveries, and for each of those its columns, with the lead first.</summary>
internal sealed record Selector(string Name, Func<double[][], double[][], double, int[][][]> Select)
{
    public static Peer R { get; } = new("R", "Rscript", [Path.Combine(AppContext.BaseDirectory, "select.R")], TimeSpan.FromHours(2));

    public static Selector Own(SelectOptions options) => new("`slope select`", (columns, responses, q) =>
    {
        // The clusters depend on the columns alone, so they are found once and then given as groups.
        SelectionResult first = SlopeSelection.Select(Dataset.FromColumns(columns, columns[0]));
        SelectOptions given = options with { Fdr = q, Threads = 1, Groups = first.Clusters.SelectMany(cluster => cluster.Features.Select(feature => (feature, cluster.Lead))).ToDictionary() };
        int[][] Found(double[] response) => response.Distinct().Count() == 1
            ? []
            : [.. SlopeSelection.Select(Dataset.FromColumns(columns, response), given).Discoveries.Select(found => found.Columns.OrderBy(column => column != found.LeadColumn).ToArray())];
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
